#include "model/mean_conflict.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <svrsqp/solve.hpp>
#include <utility>
#include <vector>

#include "model/null_model.hpp"
#include "solver/limits.hpp"

namespace svrsqp::model {
namespace {

constexpr Index most_cells = 2000;  // Beyond these, the search is left to the solver

// Each cell's weight, by the groups that it belongs to.
using Cells = std::map<std::vector<bool>, double>;

// Each group in turn splits the cells so far in two. False if they become too many.
bool add_cells(std::span<const expression::Group> groups, Index first, const Responses& rows, Cells& cells) {
  const Index count = rows.targets.size();
  std::vector<int> cell_of(count, 0);
  std::vector<Index> examples{0};  // A row of each cell
  for (const expression::Group& group : groups) {
    std::vector<int> halves(2 * examples.size(), -1);
    examples.clear();
    for (Index i = 0; i < count; ++i) {
      int& half = halves[2 * cell_of[i] + (group[first + i] ? 1 : 0)];
      if (half < 0) {
        half = static_cast<int>(examples.size());
        examples.push_back(i);
      }
      cell_of[i] = half;
    }
    if (std::ssize(examples) > most_cells) return false;
  }
  std::vector<double> weights(examples.size(), 0);
  for (Index i = 0; i < count; ++i) weights[cell_of[i]] += rows.weights.size() > 0 ? rows.weights[i] : 1;
  for (std::size_t cell = 0; cell < examples.size(); ++cell) {
    std::vector<bool> members;
    for (const expression::Group& group : groups) members.push_back(group[first + examples[cell]]);
    cells[members] += weights[cell];
  }
  return std::ssize(cells) <= most_cells;
}

// Each cell's share of each group's weight, with a row for each group. Empty if the cells are too many.
Matrix shares_of_cells(const Terms& terms, std::span<const expression::Group> groups) {
  Cells cells;
  bool are_few = true;
  terms.ranks().together([&] {
    Index first = 0;
    terms.for_each_response([&](const Responses& rows) {
      are_few = are_few && add_cells(groups, first, rows, cells);
      first += rows.targets.size();
    });
  });
  if (terms.ranks().any(!are_few)) return {};
  std::vector<double> listed;  // A cell's members, then its weight
  for (const auto& [members, weight] : std::exchange(cells, {})) {
    listed.insert(listed.end(), members.begin(), members.end());
    listed.push_back(weight);
  }
  listed = terms.ranks().join(std::move(listed));
  const Index count = std::ssize(groups);
  for (auto cell = listed.begin(); cell != listed.end(); cell += count + 1)
    cells[{cell, cell + count}] += cell[count];
  Matrix shares(count, std::ssize(cells));
  Index column = 0;
  for (const auto& [members, weight] : cells) {
    for (Index k = 0; k < count; ++k) shares(k, column) = members[k] * weight;
    ++column;
  }
  for (Index k = 0; k < count; ++k) shares.row(k) /= shares.row(k).sum();
  return shares;
}

// Linear formulas of (x, μ), as functions of x and the cells' means, each in its own unit.
class CellRows final : public Constraints {
 public:
  CellRows(Constraints& formulas, const Matrix& shares, const Vector& units)
      : formulas_(formulas), constants_(formulas.count()), rows_(formulas.count(), units.size()) {
    const Index n = units.size() - shares.cols();
    const Vector origin = Vector::Zero(n + shares.rows());
    Matrix partials = Matrix::Zero(formulas.count(), origin.size());
    formulas.evaluate(origin, constants_);
    formulas.jacobian(origin, partials);
    rows_ << partials.leftCols(n), partials.rightCols(shares.rows()).lazyProduct(shares);
    rows_.array().rowwise() *= units.transpose().array();
  }

  Index count() const override { return formulas_.count(); }
  bool is_linear() const override { return true; }
  void limits(Vector& lower, Vector& upper) const override { formulas_.limits(lower, upper); }
  std::string name(Index row) const override { return formulas_.name(row); }
  void evaluate(const Vector& z, Vector& values) override { values = constants_ + rows_.lazyProduct(z); }
  void jacobian(const Vector& /*z*/, Matrix& jacobian) override { jacobian = rows_; }

 private:
  Constraints& formulas_;
  Vector constants_;
  Matrix rows_;
};

}  // namespace

std::optional<std::string> conflict_among_means(const Terms& terms, std::span<const expression::Group> groups,
                                                Constraints& formulas, const Problem& problem,
                                                const Options& options) {
  if (terms.loss().link() == Link::identity || !formulas.is_linear()) return std::nullopt;
  const Matrix shares = shares_of_cells(terms, groups);
  if (shares.size() == 0) return std::nullopt;
  const Index n = terms.dimension();
  const Index size = n + shares.cols();
  const double typical = typical_prediction(terms);
  Vector units = Vector::Constant(size, typical);
  units.head(n) = problem.objective->traits().scales.cwiseInverse();

  Problem relaxed{
      .objective = make_objective(size, 1, [](const Vector&, Index, Vector&) { return 0.0; }),
      .constraints = {std::make_shared<CellRows>(formulas, shares, units)},
      .start = Vector::Ones(size),
      .lower = Vector::Zero(size),
      .upper = Vector::Constant(size, terms.loss().link() == Link::logit ? 1 / typical : solver::infinity)};
  relaxed.start.head(n).setZero();
  relaxed.lower.head(n).setConstant(-solver::infinity);
  relaxed.upper.head(n).setConstant(solver::infinity);
  if (problem.lower.size() > 0) {
    relaxed.lower.head(n) = problem.lower.cwiseQuotient(units.head(n));
    relaxed.upper.head(n) = problem.upper.cwiseQuotient(units.head(n));
  }
  relaxed.bound_name = [&](Index j, bool upper) -> std::string {
    return j < n ? problem.bound_name(j, upper) : upper ? "prediction <= 1" : "prediction >= 0";
  };
  Result result = solve(
      relaxed,
      {.tol = options.tol, .time_limit = options.time_limit, .threads = 1, .interrupt = options.interrupt});
  // The time may run out on one rank alone.
  if (terms.ranks().any(result.status != Status::infeasible)) return std::nullopt;
  return std::move(result.message);
}

}  // namespace svrsqp::model
