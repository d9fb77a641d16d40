#include "solver/automatic/cheap_rows.hpp"

#include <svrsqp/sum_constraints.hpp>

#include "solver/automatic/feasibility_search.hpp"

namespace svrsqp::solver {
namespace {

bool is_linear_block(const Constraints& block) { return block.is_linear(); }

bool takes_no_pass(const Constraints& block) {
  return block.is_linear() || dynamic_cast<const SumConstraints*>(&block) == nullptr;
}

std::optional<Ending> find_conflict(ConstraintStack& rows, const Frame& whole, const Monitor& monitor,
                                    const Options& options) {
  Point start(whole.point.x, rows.count());
  start.objective = whole.point.objective;
  start.gradient = whole.point.gradient;
  rows.evaluate(start.x, start.residuals);
  if (rows.feasibility(start.residuals) == 0) return std::nullopt;
  Frame frame(rows, whole.separable, start, whole.units.unit, whole.threads, whole.model);
  frame.settle();
  const FeasibilityTest test(rows, whole.separable, start, whole.units.unit, options.tol);
  Restoration restoration(frame, test);
  std::optional<Ending> ending = FeasibilitySearch(frame, restoration, monitor, options.seed).run(start);
  return ending && ending->status == Status::infeasible ? ending : std::nullopt;
}

}  // namespace

std::optional<Ending> find_conflict_in_cheap_rows(const Problem& problem, const Frame& frame,
                                                  const Monitor& monitor, const Options& options) {
  if (frame.constraints.is_linear()) return std::nullopt;
  Index searched = 0;
  for (const auto include : {is_linear_block, takes_no_pass}) {
    ConstraintStack rows(problem.constraints, frame.point.x.size(), include);
    if (rows.count() == searched || rows.count() == frame.constraints.count()) continue;
    searched = rows.count();
    if (auto ending = find_conflict(rows, frame, monitor, options)) return ending;
  }
  return std::nullopt;
}

}  // namespace svrsqp::solver
