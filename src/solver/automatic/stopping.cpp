#include "solver/automatic/stopping.hpp"

#include <algorithm>

#include "solver/dense_products.hpp"

namespace svrsqp::solver {

StationarityTest::StationarityTest(Objective& objective, const Frame& frame, Vector scales, Monitor& monitor,
                                   double tol)
    : objective_(objective), frame_(frame), scales_(std::move(scales)), monitor_(monitor), tol_(tol) {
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
  measures.stationarity = largest_residual_ = largest_magnitude(residual_);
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
  is_complementary_ = true;
  for (Index i = 0; i < constraints.count(); ++i) {
    if (limits.lower[i] == limits.upper[i]) continue;
    const double y = measures.multipliers[i];
    const double below_upper = limits.upper[i] - point.residuals[i];
    const double above_lower = point.residuals[i] - limits.lower[i];
    const double slack = y > 0 ? below_upper : y < 0 ? above_lower : std::min(below_upper, above_lower);
    const bool is_rounding = slack <= 0 || slack <= constraints.rounding(i, point.x, point.residuals[i]);
    measures.active[i] = is_rounding || slack <= tol_;
    if (y == 0) continue;
    measures.stationarity = std::max(measures.stationarity, std::abs(y) * slack);
    is_complementary_ = is_complementary_ && (is_rounding || std::max(1.0, std::abs(y)) * slack <= tol_);
  }
}

// Least squares in the user's units spreads the rounding of a huge column over all entries, so where there is
// such rounding the scaled multipliers may stand in.
bool StationarityTest::passes_with(const Vector& floors) const {
  const auto plain = residual_.array().abs();
  const auto scaled = frame_.reduced_gradient.array().abs() / frame_.units.unit.array();
  const auto limits = floors.array().max(tol_);
  const auto scaled_limits = floors.array().max(tol_ * scales_.array());
  return ((plain <= limits).all() || (floors.maxCoeff() > tol_ && (scaled <= limits).all())) &&
         ((scaled <= scaled_limits).all() || (plain <= scaled_limits).all());
}

Vector StationarityTest::rounding_floors(const Vector& gradient_magnitudes, const Vector& multipliers) const {
  Vector sum = gradient_magnitudes;
  if (frame_.separable.has_l1()) sum += frame_.separable.l1();
  for (Index i = 0; i < multipliers.size(); ++i) {
    sum += std::abs(multipliers[i]) * frame_.constraints.jacobian().row(i).cwiseAbs().transpose();
  }
  return 100 * epsilon * sum;
}

bool StationarityTest::passes(const Measures& measures, bool last_chance) {
  const Point& point = frame_.point;
  if (!is_complementary_) return false;
  if (largest_residual_ <= tol_ && passes_with(Vector::Zero(point.x.size()))) return true;

  // A guess from above at the mean size of a term's scaled gradient.
  const double slope = std::max({1.0, std::sqrt(2 * std::abs(point.objective)),
                                 largest_magnitude(point.gradient.cwiseQuotient(scales_))});
  const bool is_known = std::abs(point.objective - magnitudes_objective_) <= 1e-6 * std::abs(point.objective);
  if (!is_known && !last_chance) {
    if (largest_residual_ > std::max(tol_, 1e3 * epsilon * slope * scales_.maxCoeff())) return false;
    if (!passes_with(rounding_floors(slope * scales_, measures.multipliers))) return false;
  }
  if (!is_known) {
    const auto terms = static_cast<double>(objective_.terms());
    if (monitor_.reason_to_stop(terms)) return false;
    monitor_.charge(terms);
    magnitudes_.resize(point.x.size());
    objective_.gradient_magnitudes(point.x, magnitudes_);
    require_size(magnitudes_, point.x.size(), "the objective's vector of gradient magnitudes");
    magnitudes_objective_ = point.objective;
  }
  return all_finite(magnitudes_) && passes_with(rounding_floors(magnitudes_, measures.multipliers));
}

}  // namespace svrsqp::solver
