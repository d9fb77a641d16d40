#include "solver/automatic/feasibility_test.hpp"

#include <algorithm>
#include <cmath>

namespace svrsqp::solver {
namespace {

// A row whose size is at least this has the whole tolerance.
constexpr double ordinary_row_size = 1e-2;

// Rounding never excuses more than this share of a row's range of values.
constexpr double rounding_ceiling = 1e-6;

}  // namespace

// A curved row's gradient may vanish at the solution, as that of x² = 0 does, so its size at the start counts
// too.
FeasibilityTest::FeasibilityTest(ConstraintStack& constraints, const Separable& separable, const Point& start,
                                 Vector unit, double tol)
    : constraints_(constraints),
      separable_(separable),
      unit_(std::move(unit)),
      tol_(tol),
      start_(start.x),
      start_excess_(constraints.stated_limits().excess(start.residuals).cwiseAbs()),
      start_changes_(constraints.count()),
      least_sizes_(constraints.count()) {
  for (Index i = 0; i < constraints.count(); ++i) {
    start_changes_[i] = change_per_unit(i);
    least_sizes_[i] = start_changes_[i] * (constraints.is_linear(i) ? 1 : ordinary_row_size);
  }
}

double FeasibilityTest::change_per_unit(Index row) const {
  return constraints_.jacobian().row(row).cwiseAbs().dot(unit_);
}

// Σ_j |J_ij| max(unit_j, |x_j|).
double FeasibilityTest::size(Index row, const Vector& x) const {
  return constraints_.jacobian().row(row).cwiseAbs().dot(unit_.cwiseMax(x.cwiseAbs()));
}

double FeasibilityTest::share(Index row, const Vector& x) const {
  if (least_sizes_[row] >= ordinary_row_size) return 1;
  return std::min(1.0, std::max(size(row, x), least_sizes_[row]) / ordinary_row_size);
}

// |d c_i(tx) / dt| at t = 1, over a stretch so long that a bounded function shows as one.
double FeasibilityTest::change_under_scaling(Index row, const Vector& x, double residual) const {
  if (constraints_.is_linear(row)) return std::abs(constraints_.jacobian().row(row).dot(x));
  constexpr double stretch = 1e-2;
  Vector shrunk = (1 - stretch) * x;
  separable_.clamp(shrunk);
  Vector residuals(constraints_.count());
  constraints_.evaluate(shrunk, residuals);
  const double change = std::abs(residuals[row] - residual) / stretch;
  return std::isfinite(change) ? change : 0;
}

// The rounding error grows with x without limit, and a huge x must not excuse a row that it does not solve.
// So the distance must also be tiny beside values that the row is known to take.
bool FeasibilityTest::is_rounding(Index row, const Vector& x, const Vector& residuals,
                                  double distance) const {
  const double change = change_per_unit(row);

  if (!(distance <= constraints_.rounding(row, x, residuals[row]))) return false;
  const double value = std::abs(residuals[row] + constraints_.offsets()[row]);
  double range = std::max({value, start_excess_[row], change, constraints_.cancelling_terms(row)});
  const bool is_straight = std::abs(change - start_changes_[row]) <= rounding_ceiling * change;
  if (is_straight)
    range = std::max(range, constraints_.jacobian().row(row).cwiseAbs().dot((x - start_).cwiseAbs()));
  return distance <= rounding_ceiling * range ||
         distance <= rounding_ceiling * change_under_scaling(row, x, residuals[row]);
}

// A curved row may be small only because it is flat here, as r²h − 1e-9 is at r = 0. So its linearisation
// must have a root nearby. That of x² is √tol / 2 away when x² is tol.
bool FeasibilityTest::is_near_root(Index row, const Vector& x, double excess, double tol) const {
  return constraints_.is_linear(row) || excess <= std::sqrt(tol) * size(row, x);
}

bool FeasibilityTest::passes(const Vector& x, const Vector& residuals, double tol) const {
  const Vector excess = constraints_.stated_limits().excess(residuals).cwiseAbs();
  for (Index i = 0; i < excess.size(); ++i) {
    if (excess[i] == 0 || (excess[i] <= tol * share(i, x) && is_near_root(i, x, excess[i], tol))) continue;
    if (!is_rounding(i, x, residuals, excess[i])) return false;
  }
  return true;
}

double FeasibilityTest::tolerance_needed(const Vector& x, const Vector& residuals) const {
  const Vector excess = constraints_.stated_limits().excess(residuals).cwiseAbs();
  double needed = 0;
  for (Index i = 0; i < excess.size(); ++i) {
    if (excess[i] == 0) continue;
    const double distance = constraints_.is_linear(i) ? 0 : excess[i] / size(i, x);
    needed = std::max({needed, excess[i] / share(i, x), distance * distance});
  }
  return needed;
}

}  // namespace svrsqp::solver
