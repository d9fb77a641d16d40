#include "differences.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace svrsqp::python {

double difference_step(double value) {
  return std::cbrt(std::numeric_limits<double>::epsilon()) * std::max(1.0, std::abs(value));
}

void differentiate(const ConstraintFunction& function, const Vector& x, const Vector& values,
                   const Problem& problem, Matrix& jacobian) {
  Vector point = x;
  Vector first(values.size());
  Vector second(values.size());
  jacobian.setZero(values.size(), x.size());
  for (Index j = 0; j < x.size(); ++j) {
    const double lower = problem.lower.size() > 0 ? problem.lower[j] : -HUGE_VAL;
    const double upper = problem.upper.size() > 0 ? problem.upper[j] : HUGE_VAL;
    const auto probe = [&](double step, Vector& found) {
      point[j] = std::min(std::max(x[j] + step, lower), upper);
      function(point, found);
      return std::exchange(point[j], x[j]) - x[j];
    };
    // The slope at 0 of the parabola through the steps 0, a and b, as they are after rounding.
    const auto fit_parabola = [&](double first_step, double second_step) {
      const double a = probe(first_step, first);
      const double b = probe(second_step, second);
      if (a == 0 || b == 0 || a == b) return false;
      jacobian.col(j) = ((first - values) * (b / a) - (second - values) * (a / b)) / (b - a);
      return jacobian.col(j).allFinite();
    };

    const double h = difference_step(x[j]);
    const double below = x[j] - lower;
    const double above = upper - x[j];
    if (lower >= upper || (std::min(below, above) >= h && fit_parabola(h, -h))) continue;
    double roomier = std::min(2 * h, above);
    double other = -std::min(2 * h, below);
    if (-other > roomier) std::swap(roomier, other);
    if (!fit_parabola(roomier / 2, roomier)) fit_parabola(other / 2, other);
  }
}

}  // namespace svrsqp::python
