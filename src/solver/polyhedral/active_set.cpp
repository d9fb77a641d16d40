#include "solver/polyhedral/active_set.hpp"

#include <algorithm>
#include <svrsqp/result.hpp>

#include "solver/dense_products.hpp"

namespace svrsqp::solver {
namespace {

// Enough for every limit to come and go a few times, unless that would cost more than some 1e10 operations.
Index most_faces(Index n, Index m) {
  const double affordable = 3e10 / std::pow(static_cast<double>(n), 3);
  return static_cast<Index>(std::clamp(affordable, 10.0, 20.0 + 5.0 * static_cast<double>(n + m)));
}

}  // namespace

void ActiveSet::start(const Frame& frame, const Plan& plan) {
  polyhedron_ = &frame.polyhedron();
  threads_ = frame.threads;
  gradient_ = frame.point.gradient.cwiseProduct(frame.units.unit);
  d_ = start_ = plan.normal.coordinates;
  model_change_ = curvature_ = 0;
  steepest_.multipliers = polyhedron_->steepest().multipliers;
  limits_ = polyhedron_->row_limits(frame.point.residuals);
  if (plan.normal.remaining == 0) return;
  const Vector reached = polyhedron_->row_values(d_);
  const Eigen::ArrayX<bool> is_equality = limits_.lower.array() == limits_.upper.array();
  limits_.lower = is_equality.select(reached, limits_.lower.cwiseMin(reached));
  limits_.upper = is_equality.select(reached, limits_.upper.cwiseMax(reached));
}

bool ActiveSet::enter(const Face& face) {
  space_.update(face, polyhedron_->rows(), polyhedron_->version(), threads_);
  return space_.free().empty() || model_.prepare(space_);
}

// Sets `work_` to g + Hd.
bool ActiveSet::update_model_gradient() {
  knows_products_ = model_.multiply(d_, hd_);
  work_ = gradient_;
  if (knows_products_) work_ += hd_;
  return all_finite(work_);
}

// Sets the direction to Newton's step on the face, and returns its pᵀHp.
double ActiveSet::aim(const Vector& gradient, const Vector& values, bool close_gaps) {
  const std::vector<Index>& held = space_.held();
  Vector gaps = Vector::Zero(std::ssize(held));
  for (Index k = 0; close_gaps && k < gaps.size(); ++k) {
    gaps[k] = (face_.sides[held[k]] > 0 ? limits_.upper : limits_.lower)[held[k]] - values[held[k]];
  }
  Vector multipliers(gaps.size());
  space_.pack(gradient, reduced_);
  space_.rows().least_squares(reduced_, multipliers);
  gain_ = multipliers.cwiseProduct(gaps).cwiseMax(0.0).sum();
  normal_.setZero(space_.rows().capacity());
  space_.rows().solve(gaps, normal_);
  packed_.resize(0);
  const double curvature = space_.free().empty() ? 0 : model_.solve(space_, reduced_, normal_, packed_);
  space_.unpack(packed_, gradient.size(), direction_);
  return curvature;
}

// The share of the direction that stays on the face, up to 1. Rows that it misses by rounding do not stop it.
double ActiveSet::room(const Vector& values, const Vector& moves) const {
  const double length = direction_.norm();
  const double near = polyhedron_->resolution(d_.norm() + length);
  double t = 1;
  const auto keep_within = [&](double value, double move, double lower, double upper, double allowance) {
    const double space = std::max(0.0, move > 0 ? upper - value : value - lower);
    if (std::abs(move) > space + allowance) t = std::min(t, space / std::abs(move));
  };
  for (const Index j : space_.free())
    keep_within(d_[j], direction_[j], face_.box.lower[j], face_.box.upper[j], 0);
  for (Index i = 0; i < values.size(); ++i) {
    keep_within(values[i], moves[i], limits_.lower[i], limits_.upper[i],
                near + (face_.sides[i] != 0 ? 1e-11 * length : 0));
  }
  return t;
}

// Sets the trial to d + t · direction, projected on the face unless it is known to be feasible.
bool ActiveSet::place_trial(double t, bool is_feasible, const Vector& values, const Vector& moves) {
  work_ = d_ + t * direction_;
  if (is_feasible || values.size() == 0) {
    trial_ = face_.box.nearest(work_);
  } else {
    Limits limits{limits_.lower.cwiseMin(values), limits_.upper.cwiseMax(values)};
    for (const Index i : space_.held()) {
      limits.lower[i] = limits.upper[i] =
          std::clamp(values[i] + t * moves[i], limits.lower[i], limits.upper[i]);
    }
    polyhedron_->project(work_, face_.box, limits, polyhedron_->resolution(d_.norm()) / 8, trial_);
    const double missed = largest_magnitude(limits.excess(polyhedron_->row_values(trial_)));
    if (!(missed <= 10 * polyhedron_->resolution(d_.norm() + trial_.norm()))) return false;
  }
  // Variables that reach their ends together may differ by rounding.
  const double near = values.size() > 0 ? polyhedron_->resolution(trial_.norm()) : 0;
  for (const Index j : space_.free()) {
    if (trial_[j] == d_[j]) continue;
    const double end = trial_[j] > d_[j] ? face_.box.upper[j] : face_.box.lower[j];
    if (std::abs(trial_[j] - end) <= near + 4 * epsilon * std::abs(trial_[j])) trial_[j] = end;
  }
  return true;
}

// Armijo's test on the model, which a face's minimum could only fail by rounding. Where H is indefinite, the
// whole step must also go down to first order.
bool ActiveSet::is_descent(double t, bool is_minimum) {
  work_ = trial_ - d_;
  space_.pack(work_, packed_);
  const double linear = reduced_.dot(packed_) - t * gain_;
  double curvature = mean_curvature_ * packed_.squaredNorm();
  Vector product;
  if (knows_products_ && model_.multiply(work_, product)) curvature = work_.dot(product);
  const double change = std::min(0.0, linear + curvature / 2);
  const bool is_sufficient = linear < 0 && change <= 0.01 * linear;
  if (!is_minimum && !is_sufficient) return false;
  if (knows_products_ && model_change_ < 0) {
    work_ = trial_ - start_;
    model_.multiply(work_, product);
    if (work_.dot(product) / 2 < 0.9 * (model_change_ + change)) return false;
  }
  model_change_ += change;
  curvature_ = -linear;
  return true;
}

// Fixes the variables that are at an end, and holds the rows that are at a limit. False if there are none.
bool ActiveSet::take_on_limits() {
  bool any = false;
  for (const Index j : space_.free()) {
    if (d_[j] > face_.box.lower[j] && d_[j] < face_.box.upper[j]) continue;
    face_.box.lower[j] = face_.box.upper[j] = d_[j];
    any = true;
  }
  const Vector values = polyhedron_->row_values(d_);
  const double near = polyhedron_->resolution(d_.norm());
  for (Index i = 0; i < values.size(); ++i) {
    if (face_.sides[i] != 0) continue;
    face_.sides[i] = values[i] >= limits_.upper[i] - near ? 1 : values[i] <= limits_.lower[i] + near ? -1 : 0;
    any = any || face_.sides[i] != 0;
  }
  return any;
}

ActiveSet::Outcome ActiveSet::step_on_face() {
  constexpr int most_trials = 25;
  untaken_.setConstant(d_.size(), undefined);
  if (!enter(face_) || !update_model_gradient()) return Outcome::failed;
  const Vector values = polyhedron_->row_values(d_);
  work_ += face_.slopes;
  const double curvature = aim(work_, values, true);
  const double length = direction_.norm();
  if (!std::isfinite(length)) return Outcome::failed;
  if (length == 0) return Outcome::minimized;
  mean_curvature_ = curvature / (length * length);
  const Vector moves = polyhedron_->row_values(direction_);
  const double feasible = room(values, moves);
  untaken_ = feasible * direction_;
  const bool has_gaps = normal_.norm() > polyhedron_->resolution(d_.norm());

  double t = 1;
  for (int trial = 0; trial < most_trials; ++trial) {
    const bool is_placed = place_trial(t, t <= feasible, values, moves);
    if (is_placed && is_descent(t, feasible == 1 && !has_gaps)) {
      d_.swap(trial_);
      const bool any_new = take_on_limits();
      return feasible < 1 && (any_new || t < 1) ? Outcome::blocked : Outcome::minimized;
    }
    if (t <= feasible) break;
    t = is_placed || !has_gaps ? std::max(t / 4, feasible) : feasible;  // The gaps may be beyond closing
  }
  // A limit that is nearer than rounding can tell is taken on where it is.
  if (feasible * length <= 100 * polyhedron_->resolution(d_.norm()) &&
      place_trial(feasible, true, values, moves)) {
    d_.swap(trial_);
    if (take_on_limits()) return Outcome::blocked;
  }
  return Outcome::failed;
}

// A row that was held as a guess may be kept from its limit by rows that it depends on. False if none was.
bool ActiveSet::drop_rows_off_their_limits() {
  const Vector values = polyhedron_->row_values(d_);
  const double near = 100 * polyhedron_->resolution(d_.norm()) + 1e-10 * d_.norm();
  bool any = false;
  for (Index i = 0; i < values.size(); ++i) {
    if (face_.sides[i] == 0 || limits_.lower[i] == limits_.upper[i]) continue;
    if ((face_.sides[i] > 0 ? limits_.upper[i] - values[i] : values[i] - limits_.lower[i]) <= near) continue;
    face_.sides[i] = 0;
    any = true;
  }
  return any;
}

void ActiveSet::solve(const Frame& frame, Plan& plan) {
  start(frame, plan);
  plan.blocked = false;
  plan.untaken.resize(0);
  Sides held = frame.point.held;
  Index faces_left = most_faces(d_.size(), limits_.lower.size());
  double enough = -1;
  constexpr int most_idle_rounds = 4;  // At a degenerate vertex, faces can take turns for next to no gain
  int idle_rounds = 0;
  for (bool is_first = true; faces_left > 0; is_first = false) {
    update_model_gradient();
    const Vector model_gradient = work_;
    polyhedron_->find_steepest(d_, model_gradient, limits_, held, steepest_);
    const double steepness = steepest_.direction.norm();
    if (steepness <= enough) break;
    if (is_first) enough = 1e-6 * steepness + 10 * epsilon * model_gradient.norm();
    polyhedron_->open_face(d_, steepest_, limits_, face_);

    const double before = model_change_;
    Outcome outcome = Outcome::blocked;
    while (outcome == Outcome::blocked && faces_left-- > 0) {
      outcome = step_on_face();
      plan.untaken = outcome == Outcome::failed ? untaken_ : Vector();
      plan.blocked = plan.blocked || outcome == Outcome::blocked;
      if (!knows_products_ && model_change_ < 0) faces_left = 0;
    }
    const bool was_misled = drop_rows_off_their_limits() || (outcome == Outcome::failed && !held.empty());
    if (was_misled) enough = -1;
    if (!was_misled && !(model_change_ < before) && !is_first) break;
    idle_rounds = before - model_change_ > 1e-9 * -model_change_ ? 0 : idle_rounds + 1;
    if (idle_rounds >= most_idle_rounds) break;
    held = outcome == Outcome::failed ? Sides() : face_.sides;
  }
  plan.step = d_;
  plan.held = face_.sides;
  plan.curvature =
      model_.multiply(d_, hd_) ? d_.dot(hd_) : curvature_ + mean_curvature_ * start_.squaredNorm();
}

double ActiveSet::squared_decrement(const Frame& frame) {
  polyhedron_ = &frame.polyhedron();
  threads_ = frame.threads;
  d_.setZero(frame.point.x.size());
  polyhedron_->open_face(d_, polyhedron_->steepest(), polyhedron_->row_limits(frame.point.residuals), face_);
  return enter(face_) ? aim(frame.reduced_gradient, {}, false) : infinity;
}

std::optional<double> ActiveSet::refine(const Frame& frame, const Vector& x, const Vector& gradient,
                                        double share, const Vector* residuals, double reach, Vector& step) {
  if (!enter(face_)) return std::nullopt;
  d_ = (x - frame.point.x).cwiseQuotient(frame.units.unit);
  Vector values = polyhedron_->row_values(d_);
  if (residuals != nullptr) {
    limits_ = polyhedron_->row_limits(*residuals);
    values.setZero();
  }
  work_ = share * (gradient + face_.slopes);
  const double curvature = aim(work_, values, residuals != nullptr);
  if (normal_.norm() > reach) return std::nullopt;
  step = room(values, polyhedron_->row_values(direction_)) * direction_;
  return curvature;
}

}  // namespace svrsqp::solver
