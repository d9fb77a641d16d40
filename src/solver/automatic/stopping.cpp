#include "solver/automatic/stopping.hpp"

#include <algorithm>

#include "solver/dense_products.hpp"

namespace svrsqp::solver {

namespace {

// An entry of the gradient has the whole tolerance if its typical size is at least this.
constexpr double ordinary_gradient = 1e-2;
// The same for a linear model, whose rows have at least this slope in η.
constexpr double ordinary_slope = 1e-1;

// With centred columns, the user's derivative in a coefficient has the centre times that in the intercept
// too.
Vector uncentred(const Frame& frame, Vector gradient, bool of_magnitudes = false) {
  if (frame.model == nullptr || frame.model->centres.size() == 0) return gradient;
  const Vector& centres = frame.model->centres;
  gradient.head(centres.size()) += gradient[centres.size()] * (of_magnitudes ? centres.cwiseAbs() : centres);
  return gradient;
}

}  // namespace

StationarityTest::StationarityTest(Objective& objective, const Frame& frame,
                                   const FeasibilityTest& feasibility, Vector scales, GradientSizes* sizes,
                                   Monitor& monitor, double tol, bool is_newton)
    : objective_(objective),
      frame_(frame),
      feasibility_(feasibility),
      scales_(std::move(scales)),
      largest_scale_(uncentred(frame, scales_, true).maxCoeff()),
      sizes_(sizes),
      monitor_(monitor),
      tol_(tol),
      is_newton_(is_newton) {
  const Vector& unit = frame.units.unit;
  if (!frame.is_polyhedral() && frame.constraints.count() > 0 && unit.minCoeff() < unit.maxCoeff()) {
    rows_.emplace(frame.constraints.count(), unit.size(), frame.threads);
  }
}

void StationarityTest::measure(Measures& measures) {
  if (rows_) {
    if (!factorized_ || !frame_.constraints.is_linear()) rows_->factorize(frame_.constraints.jacobian());
    factorized_ = true;
    residual_ = frame_.point.gradient;
    rows_->least_squares(residual_, measures.multipliers);
  } else {
    residual_ = frame_.reduced_gradient.cwiseQuotient(frame_.units.unit);
    measures.multipliers = frame_.multipliers;
  }
  const bool is_centred = frame_.model != nullptr && frame_.model->centres.size() > 0;
  largest_residual_ =
      is_centred ? largest_magnitude(uncentred(frame_, residual_)) : largest_magnitude(residual_);
  measures.stationarity = largest_residual_;
  const double error = is_centred ? frame_.reduced_gradient.norm() : largest_residual_;
  iterates_without_gain_ = error < 0.9 * least_error_ ? 0 : iterates_without_gain_ + 1;
  if (iterates_without_gain_ == 0) least_error_ = error;
  if (frame_.is_polyhedral()) measure_complementarity(measures);
}

// The multipliers have the right signs already. A row that has one must be at its limit, and |y| · slack
// counts towards stationarity.
void StationarityTest::measure_complementarity(Measures& measures) {
  const ConstraintStack& constraints = frame_.constraints;
  const Point& point = frame_.point;
  const Limits& limits = constraints.stated_limits();
  measures.bound_multipliers = frame_.polyhedron().bound_multipliers();
  measures.active.assign(constraints.count(), true);
  are_rows_at_limits_ = is_complementary_ = true;
  for (Index i = 0; i < constraints.count(); ++i) {
    if (limits.lower[i] == limits.upper[i]) continue;
    const double y = measures.multipliers[i];
    const double below_upper = limits.upper[i] - point.residuals[i];
    const double above_lower = point.residuals[i] - limits.lower[i];
    const double slack = y > 0 ? below_upper : y < 0 ? above_lower : std::min(below_upper, above_lower);
    const bool is_rounding = slack <= 0 || feasibility_.is_rounding(i, point.x, point.residuals, slack);
    measures.active[i] = is_rounding || (slack <= tol_ && slack <= tol_ * feasibility_.share(i, point.x));
    if (y == 0) continue;
    measures.stationarity = std::max(measures.stationarity, std::abs(y) * slack);
    are_rows_at_limits_ = are_rows_at_limits_ && measures.active[i];
    is_complementary_ = is_complementary_ && (is_rounding || std::abs(y) * slack <= tol_);
  }
}

// With the multipliers of least squares in the user's units, or with those in scaled variables.
bool StationarityTest::is_within(const Vector& limits) const {
  return (residual_.array().abs() <= limits.array()).all() ||
         (frame_.reduced_gradient.array().abs() <= limits.array() * frame_.units.unit.array()).all();
}

// Least squares in the user's units spreads the rounding of a huge column over all entries, so where there is
// such rounding the scaled multipliers may stand in.
bool StationarityTest::is_within_tol(const Vector& floors) const {
  const Eigen::ArrayXd limits = uncentred(frame_, floors, true).cwiseMax(tol_);
  if ((uncentred(frame_, residual_).array().abs() <= limits).all()) return true;
  const Vector scaled = uncentred(frame_, frame_.reduced_gradient.cwiseQuotient(frame_.units.unit));
  return limits.maxCoeff() > tol_ && (scaled.array().abs() <= limits).all();
}

bool StationarityTest::is_relatively_small(const Vector& floors) {
  if (const ModelScales* model = frame_.model)
    return is_within(floors.cwiseMax(tol_ * std::min(1.0, model->slope / ordinary_slope) * model->entries));
  const auto limits = [&] {
    const Vector sizes = sizes_->typical();
    return Vector((tol_ * scales_.cwiseMin(sizes / ordinary_gradient))
                      .cwiseMax(floors)
                      .cwiseMax(frame_.spread_by_multipliers(100 * epsilon * sizes)));
  };
  if (is_within(limits())) return true;
  // Finding the sizes costs passes, which waits until they may well decide it.
  constexpr double margin = 100;
  const Vector most = (tol_ * scales_).cwiseMax(limits());
  if (!is_within(has_measured_sizes_ ? Vector(most.cwiseMin(margin * limits())) : most)) return false;
  has_measured_sizes_ = true;
  if (objective_.terms() > 1 && find_magnitudes() && is_within(limits())) return true;
  sizes_->measure_curvature();
  return is_within(limits());
}

bool StationarityTest::passes_last_chance(const Vector& floors) {
  constexpr double slack = 16;  // The floors are estimates
  const Vector& unit = frame_.units.unit;
  Vector limits = slack * (frame_.model != nullptr ? floors.cwiseMax(floors_from_rounding_of_x()) : floors);
  limits = frame_.spread_by_multipliers(limits);
  if (const ModelScales* model = frame_.model)
    return is_within(limits.cwiseMax(tol_ * model->slope / ordinary_slope * model->entries));
  // Huge multipliers excuse nothing.
  const double steepest = largest_magnitude(frame_.point.gradient.cwiseProduct(unit));
  const Vector terms = sizes_->of_terms();
  const Vector pulls = frame_.constraints.pull_magnitudes(frame_.multipliers);
  limits = limits.cwiseMax(tol_ * (terms - pulls + pulls.cwiseMin(steepest * unit.cwiseInverse())));
  sizes_->measure_curvature();  // A change of units needs it, if this fails
  return is_within(limits) ||
         is_within(limits.cwiseMax(frame_.spread_by_multipliers(sizes_->excused_by_rounding())));
}

// A guess from above at the mean size of a term's gradient, for a column of size 1.
double StationarityTest::typical_slope() const {
  const Point& point = frame_.point;
  const ModelScales* model = frame_.model;
  return std::max({model != nullptr ? model->slope : 1,
                   std::sqrt(2 * std::abs(point.objective) * (model != nullptr ? model->curvature : 1)),
                   largest_magnitude(point.gradient.cwiseQuotient(scales_))});
}

// However few rows have curvature elsewhere, at a minimum about one for each variable does.
double StationarityTest::slope_from_rounding_of_x() const {
  const ModelScales& model = *frame_.model;
  const double at_minimum = static_cast<double>(scales_.size()) / static_cast<double>(objective_.terms());
  const double growth = std::clamp(at_minimum, model.curved_share, 1.0) / model.curved_share;
  return 6 * growth * model.curvature * frame_.predictor_noise;
}

// What a few ε in a linear model's η make of the gradient, at most. A huge x must not excuse an entry that
// still matters, so it has a ceiling.
Vector StationarityTest::floors_from_rounding_of_x() const {
  constexpr double most_of_slope = 2e-3;
  return (slope_from_rounding_of_x() * frame_.model->entries)
      .cwiseMin(most_of_slope * typical_slope() * scales_);
}

// 100 ε times the magnitudes of each entry's terms. The multipliers' share has a ceiling too.
Vector StationarityTest::rounding_floors(const Vector& gradient_magnitudes, const Vector& multipliers) const {
  constexpr double most_amplified_by_multipliers = 1e6;
  const Vector& unit = frame_.units.unit;
  Vector own = gradient_magnitudes;
  if (frame_.separable.has_l1()) own += frame_.separable.l1();
  const double ceiling = most_amplified_by_multipliers * own.cwiseProduct(unit).maxCoeff();
  const Vector pulls =
      frame_.constraints.pull_magnitudes(multipliers).cwiseMin(ceiling * unit.cwiseInverse());
  return 100 * epsilon * (own + pulls);
}

bool StationarityTest::knows_magnitudes() const {
  return std::abs(frame_.point.objective - magnitudes_objective_) <= 1e-6 * std::abs(frame_.point.objective);
}

// False if they are not finite, or the budget has no room for their pass.
bool StationarityTest::find_magnitudes() {
  if (knows_magnitudes()) return all_finite(magnitudes_);
  const Point& point = frame_.point;
  const auto terms = static_cast<double>(objective_.terms());
  if (monitor_.reason_to_stop(terms)) return false;
  monitor_.charge(terms);
  magnitudes_.resize(point.x.size());
  objective_.gradient_magnitudes(point.x, magnitudes_);
  require_size(magnitudes_, point.x.size(), "the objective's vector of gradient magnitudes");
  magnitudes_objective_ = point.objective;
  if (!all_finite(magnitudes_)) return false;
  if (sizes_ != nullptr && terms > 1) sizes_->take_magnitudes(magnitudes_);
  return true;
}

bool StationarityTest::passes(const Measures& measures, bool last_chance) {
  const Point& point = frame_.point;
  if (!are_rows_at_limits_) return false;
  // A loss that stands in for another is never reported, so the user's units do not matter.
  if (frame_.model != nullptr && frame_.model->least_tol > 0 &&
      is_relatively_small(floors_from_rounding_of_x()))
    return true;
  if (!is_complementary_ && !last_chance) return false;
  if (largest_residual_ <= tol_ && is_relatively_small(Vector::Zero(point.x.size()))) return true;
  // The rounding of x is only bounded from above, so it excuses nothing while steps still gain. Only with a
  // Hessian does every step gain until then.
  constexpr int patience = 2;
  if (is_newton_ && iterates_without_gain_ >= patience &&
      largest_residual_ <= std::max(tol_, slope_from_rounding_of_x() * largest_scale_)) {
    const Vector floors = floors_from_rounding_of_x();
    if (is_within_tol(floors) && is_relatively_small(floors)) return true;
  }
  if (!knows_magnitudes() && !last_chance) {
    const double slope = typical_slope();
    if (largest_residual_ > std::max(tol_, 1e3 * epsilon * slope * largest_scale_)) return false;
    const Vector guess = rounding_floors(slope * scales_, measures.multipliers);
    if (!is_within_tol(guess) || !is_relatively_small(guess)) return false;
  }
  if (!find_magnitudes()) return false;
  const Vector floors = rounding_floors(magnitudes_, measures.multipliers);
  return (is_within_tol(floors) && is_relatively_small(floors)) ||
         (last_chance && passes_last_chance(floors));
}

}  // namespace svrsqp::solver
