#include "solver/polyhedral/polyhedron.hpp"

#include <algorithm>

#include "solver/dense_products.hpp"
#include "solver/safe_norm.hpp"

namespace svrsqp::solver {

Polyhedron::Polyhedron(ConstraintStack& constraints, const Separable& separable, const Units& units,
                       int threads)
    : constraints_(constraints),
      separable_(separable),
      units_(units),
      threads_(threads),
      lengths_(constraints.count()),
      least_softness_(constraints.count()),
      box_{Vector::Constant(units.unit.size(), -infinity), Vector::Constant(units.unit.size(), infinity)},
      l1_(Vector::Zero(units.unit.size())),
      projection_(rows_, threads),
      origin_(Vector::Zero(units.unit.size())) {
  if (separable.has_l1()) l1_ = separable.l1().cwiseProduct(units.unit);
}

bool Polyhedron::move_to(const Vector& x) {
  constraints_.update_jacobian(x);
  if (!constraints_.jacobian_is_finite()) return false;
  zeros_ = -x.cwiseQuotient(units_.unit);
  length_ = zeros_.norm();
  if (!separable_.is_empty()) {
    box_.lower = (separable_.bounds().lower - x).cwiseQuotient(units_.unit);
    box_.upper = (separable_.bounds().upper - x).cwiseQuotient(units_.unit);
  }
  if (version_ > 0 && constraints_.is_linear()) return true;
  ++version_;
  projection_.forget();
  rows_ = constraints_.jacobian() * units_.unit.asDiagonal();
  for (Index i = 0; i < rows_.rows(); ++i) lengths_[i] = safe_norm(rows_.row(i));
  inverse_lengths_ = (lengths_.array() > 1e-150).select(lengths_.cwiseInverse(), 0.0);
  rows_ = inverse_lengths_.asDiagonal() * rows_;
  // A row must stay hard when only its smallest entry is free to move.
  for (Index i = 0; i < rows_.rows(); ++i) {
    const double least = (rows_.row(i).array() != 0).select(rows_.row(i).array().square(), 1.0).minCoeff();
    least_softness_[i] = 1e-13 * std::clamp(1e4 * least, 1e-40, 1.0);
  }
  return true;
}

Vector Polyhedron::row_values(const Vector& d) const {
  Vector values(rows_.rows());
  multiply(rows_, rows_.rows(), d.data(), values.data(), threads_);
  return values;
}

Limits Polyhedron::row_limits(const Vector& residuals) const {
  const Limits& limits = constraints_.limits();
  const auto exists = inverse_lengths_.array() > 0;
  return {exists.select((limits.lower - residuals).cwiseProduct(inverse_lengths_), -infinity),
          exists.select((limits.upper - residuals).cwiseProduct(inverse_lengths_), infinity)};
}

void Polyhedron::add_step(const Vector& coordinates, Vector& x) {
  work_ = x;
  x += coordinates.cwiseProduct(units_.unit);
  separable_.land(work_, x);
}

void Polyhedron::project(const Vector& point, const Limits& box, const Limits& limits, double tolerance,
                         Vector& d) {
  Vector multipliers;
  projection_.solve({point, ProjectionProblem::Kind::box, box, limits, tolerance}, multipliers, d);
}

void Polyhedron::set_slopes(const Vector& d) {
  slopes_.lower.resize(d.size());
  slopes_.upper.resize(d.size());
  for (Index j = 0; j < d.size(); ++j) {
    slopes_.lower[j] = d[j] <= box_.lower[j] ? -infinity : d[j] > zeros_[j] ? l1_[j] : -l1_[j];
    slopes_.upper[j] = d[j] >= box_.upper[j] ? infinity : d[j] >= zeros_[j] ? l1_[j] : -l1_[j];
  }
}

// The projection of −gradient on the cone of feasible directions.
void Polyhedron::find_steepest(const Vector& d, const Vector& gradient, const Limits& limits,
                               const Sides& held, Steepest& steepest) {
  const Index m = rows_.rows();
  Limits cone{Vector::Constant(m, -infinity), Vector::Constant(m, infinity)};
  if (m > 0) {
    const Vector values = row_values(d);
    const double near = resolution(d.norm());
    for (Index i = 0; i < m; ++i) {
      const int side = held.empty() || inverse_lengths_[i] == 0 ? 0 : held[i];
      const bool is_equality = limits.lower[i] == limits.upper[i];
      if (is_equality || side < 0 || values[i] <= limits.lower[i] + near) cone.lower[i] = 0;
      if (is_equality || side > 0 || values[i] >= limits.upper[i] - near) cone.upper[i] = 0;
    }
  }
  set_slopes(d);
  work_ = -gradient;
  const double tolerance = m > 0 ? 1e-3 * epsilon * largest_magnitude(gradient) : 0;
  projection_.solve({work_, ProjectionProblem::Kind::slopes, slopes_, cone, tolerance}, steepest.multipliers,
                    steepest.direction);
}

void Polyhedron::open_face(const Vector& d, const Steepest& steepest, const Limits& limits,
                           Face& face) const {
  const Index n = d.size();
  face.box.lower.resize(n);
  face.box.upper.resize(n);
  face.slopes.resize(n);
  for (Index j = 0; j < n; ++j) {
    const double move = steepest.direction[j];
    const bool is_penalised = l1_[j] > 0;
    const bool at_kink =
        d[j] <= box_.lower[j] || d[j] >= box_.upper[j] || (is_penalised && d[j] == zeros_[j]);
    const bool is_positive = d[j] > zeros_[j] || (d[j] == zeros_[j] && move > 0);
    face.slopes[j] = is_positive ? l1_[j] : -l1_[j];
    face.box.lower[j] = is_penalised && is_positive ? std::max(box_.lower[j], zeros_[j]) : box_.lower[j];
    face.box.upper[j] = is_penalised && !is_positive ? std::min(box_.upper[j], zeros_[j]) : box_.upper[j];
    if (at_kink && move == 0) face.box.lower[j] = face.box.upper[j] = d[j];
  }
  face.sides.resize(rows_.rows());
  for (Index i = 0; i < rows_.rows(); ++i) {
    const double y = steepest.multipliers[i];
    face.sides[i] = y > 0 || limits.lower[i] == limits.upper[i] ? 1 : y < 0 ? -1 : 0;
  }
}

// The remainder is worked out afresh from the multipliers, so it is true however well they were found.
void Polyhedron::reduce(const Point& point, Vector& reduced_gradient, Vector& multipliers) {
  smooth_gradient_ = point.gradient.cwiseProduct(units_.unit);
  find_steepest(origin_, smooth_gradient_, row_limits(point.residuals), point.held, steepest_);
  add_transposed(rows_, rows_.rows(), steepest_.multipliers.data(), smooth_gradient_.data(), threads_);
  reduced_gradient = smooth_gradient_ + (-smooth_gradient_).cwiseMax(slopes_.lower).cwiseMin(slopes_.upper);
  multipliers = steepest_.multipliers.cwiseProduct(inverse_lengths_);
}

// What the L1 term cannot balance.
Vector Polyhedron::bound_multipliers() const {
  Vector multipliers(l1_.size());
  for (Index j = 0; j < l1_.size(); ++j) {
    const double pull = -smooth_gradient_[j];
    const double rest =
        pull - std::clamp(pull, zeros_[j] < 0 ? l1_[j] : -l1_[j], zeros_[j] <= 0 ? l1_[j] : -l1_[j]);
    multipliers[j] = (rest < 0 ? box_.lower[j] : box_.upper[j]) == 0 ? rest / units_.unit[j] : 0;
  }
  return multipliers;
}

}  // namespace svrsqp::solver
