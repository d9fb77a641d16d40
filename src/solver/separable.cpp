#include "solver/separable.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "solver/evaluation.hpp"

namespace svrsqp::solver {
namespace {

Vector given_or(const Vector& given, Index n, double otherwise, std::string_view what) {
  if (given.size() == 0) return Vector::Constant(n, otherwise);
  require_size(given, n, what);
  return given;
}

}  // namespace

Separable::Separable(const Problem& problem) : name_(problem.bound_name) {
  if (problem.lower.size() + problem.upper.size() + problem.l1.size() == 0) return;
  const Index n = problem.objective->dimension();
  Limits bounds{given_or(problem.lower, n, -infinity, "lower"),
                given_or(problem.upper, n, infinity, "upper")};
  Vector l1 = given_or(problem.l1, n, 0, "l1");
  for (Index j = 0; j < n; ++j) {
    if (!(bounds.lower[j] <= bounds.upper[j]) || bounds.lower[j] == infinity ||
        bounds.upper[j] == -infinity) {
      throw std::invalid_argument(
          fmt::format("lower[{0}] is {1} and upper[{0}] is {2}; a number must lie within them", j,
                      bounds.lower[j], bounds.upper[j]));
    }
    if (!(l1[j] >= 0) || l1[j] == infinity) {
      throw std::invalid_argument(
          fmt::format("l1[{}] is {}; it must be a finite number, at least 0", j, l1[j]));
    }
  }
  has_l1_ = l1.maxCoeff() > 0;
  if (!has_l1_ && bounds.lower.maxCoeff() == -infinity && bounds.upper.minCoeff() == infinity) return;
  bounds_ = std::move(bounds);
  l1_ = std::move(l1);
}

Separable Separable::without_l1() const {
  Separable bare = *this;
  bare.l1_.setZero();
  bare.has_l1_ = false;
  return bare;
}

void Separable::clamp(Vector& x) const {
  if (!is_empty()) x = bounds_.nearest(x);
}

void Separable::land(const Vector& from, Vector& x) const {
  for (Index j = 0; j < l1_.size(); ++j) {
    if (x[j] == from[j]) continue;
    const double rounding = 4 * epsilon * (std::abs(from[j]) + std::abs(x[j]));
    const double bound = x[j] > from[j] ? bounds_.upper[j] : bounds_.lower[j];
    if (l1_[j] > 0 && std::abs(x[j]) <= rounding && std::isfinite(x[j])) x[j] = 0;
    if (std::abs(x[j] - bound) <= rounding) x[j] = bound;
    x[j] = std::clamp(x[j], bounds_.lower[j], bounds_.upper[j]);
  }
}

double Separable::beside(Index j, double x_j, double step) const {
  if (is_empty()) return x_j + step;
  const double above = std::min(x_j + step, bounds_.upper[j]);
  const double below = std::max(x_j - step, bounds_.lower[j]);
  return above == x_j + step || above - x_j >= x_j - below ? above : below;
}

std::string Separable::name(Index j, bool upper) const {
  const std::string text = name_ ? name_(j, upper) : std::string();
  return text.empty() ? fmt::format("the {} bound on x[{}]", upper ? "upper" : "lower", j)
                      : fmt::format("'{}'", text);
}

}  // namespace svrsqp::solver
