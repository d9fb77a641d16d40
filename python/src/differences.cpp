#include "differences.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace svrsqp::python {
namespace {

constexpr double precision = std::numeric_limits<double>::epsilon();

double step_for_length(double length) { return std::cbrt(precision) * length; }

}  // namespace

// False if the function is undefined on both sides.
bool Differences::differentiate_in(Index j, const ConstraintFunction& function, Vector& x,
                                   const Vector& values, Matrix& jacobian) {
  const double lower = problem_.lower.size() > 0 ? problem_.lower[j] : -HUGE_VAL;
  const double upper = problem_.upper.size() > 0 ? problem_.upper[j] : HUGE_VAL;
  const double centre = x[j];
  Vector first(values.size());
  Vector second(values.size());
  const auto probe = [&](double step, Vector& found) {
    x[j] = std::min(std::max(centre + step, lower), upper);
    function(x, found);
    return std::exchange(x[j], centre) - centre;
  };
  // The parabola through the steps 0, a and b, as they are after rounding.
  const auto fit_parabola = [&](double first_step, double second_step) {
    const double a = probe(first_step, first);
    const double b = probe(second_step, second);
    if (a == 0 || b == 0 || a == b) return true;  // The bounds leave no room
    jacobian.col(j) = ((first - values) * (b / a) - (second - values) * (a / b)) / (b - a);
    bends_.col(j) = 2 * ((second - values) / b - (first - values) / a) / (b - a);
    return jacobian.col(j).allFinite();
  };
  const double h = steps_[j];
  const double below = centre - lower;
  const double above = upper - centre;
  if (lower >= upper || (std::min(below, above) >= h && fit_parabola(h, -h))) return true;
  double roomier = std::min(2 * h, above);
  double other = -std::min(2 * h, below);
  if (-other > roomier) std::swap(roomier, other);
  return fit_parabola(roomier / 2, roomier) || (other != 0 && fit_parabola(other / 2, other));
}

// `sizes` are those of the values' terms, so ε times them is their rounding error.
double Differences::better_step(Index j, double x_j, const Vector& sizes, const Matrix& jacobian) const {
  constexpr double far = 30;           // A step that is off by less serves as well
  constexpr double most_change = 1e4;  // In one round
  constexpr double harmless_noise = 1e-8;
  const double h = steps_[j];
  double length = HUGE_VAL;
  bool is_noisy = false;
  for (Index i = 0; i < sizes.size(); ++i) {
    const double slope = std::abs(jacobian(i, j));
    const double bend = std::abs(bends_(i, j));
    const double noise = precision * sizes[i] / h;
    if (bend * h > 100 * noise) length = std::min(length, std::sqrt(sizes[i] / bend));
    is_noisy = is_noisy || noise > harmless_noise * std::max(1.0, slope);
  }
  const double shortest = std::max(h / most_change, 1e4 * precision * std::abs(x_j));
  if (step_for_length(length) < h / far) return std::min(h, std::max(step_for_length(length), shortest));
  const double longest = 1e-2 * std::max(1.0, std::abs(x_j));
  const double longer = std::min({step_for_length(length), h * far * 2, longest});
  return is_noisy && longer > far * h ? longer : h;
}

void Differences::differentiate(const ConstraintFunction& function, const Vector& x, const Vector& values,
                                Matrix& jacobian) {
  constexpr int most_rounds = 6;
  constexpr double retreat = 1e-3;
  Vector point = x;
  jacobian.setZero(values.size(), x.size());
  bends_.setZero(values.size(), x.size());
  steps_ = step_for_length(1) * x.cwiseAbs().cwiseMax(1.0);
  for (Index j = 0; j < x.size(); ++j) {
    for (int round = 0; round < most_rounds && !differentiate_in(j, function, point, values, jacobian);
         ++round) {
      steps_[j] *= retreat;
    }
  }
  if (first_sizes_.size() == 0) first_sizes_ = values.cwiseAbs();
  for (int round = 0; round < most_rounds; ++round) {
    const Vector sizes =
        first_sizes_.cwiseMax(values.cwiseAbs() + jacobian.cwiseAbs().lazyProduct(x.cwiseAbs()));
    bool has_changed = false;
    for (Index j = 0; j < x.size() && sizes.allFinite(); ++j) {
      const double step = better_step(j, x[j], sizes, jacobian);
      if (step == steps_[j]) continue;
      const double old_step = std::exchange(steps_[j], step);
      const Vector old_slopes = jacobian.col(j);
      if (differentiate_in(j, function, point, values, jacobian)) {
        has_changed = true;
        continue;
      }
      steps_[j] = old_step;
      jacobian.col(j) = old_slopes;
    }
    if (!has_changed) break;
  }
}

}  // namespace svrsqp::python
