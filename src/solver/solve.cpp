#include <svrsqp/solve.hpp>

#include "distributed/cancellation.hpp"
#include "distributed/threads.hpp"
#include "solver/automatic/automatic_method.hpp"
#include "solver/divided/divided_objective.hpp"
#include "solver/evaluation.hpp"
#include "solver/option_rules.hpp"
#include "solver/published/published_method.hpp"

namespace svrsqp {

std::string_view to_string(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::budget_exhausted:
      return "budget_exhausted";
    case Status::infeasible:
      return "infeasible";
    case Status::unbounded:
      return "unbounded";
    case Status::stalled:
      return "stalled";
    case Status::evaluation_error:
      return "evaluation_error";
    case Status::interrupted:
      return "interrupted";
  }
  return "unknown";
}

Result solve(const Problem& problem, const Options& options) {
  return solver::solve_with({}, problem, options);
}

Result solver::solve_with(const Journal& journal, const Problem& problem, const Options& options) {
  require_valid(options);
  require_valid(problem);
  const distributed::CancellationScope own;  // This may run inside a callback of another solve
  Options agreed = options;
  if (DividedObjective* divided = DividedObjective::from(*problem.objective)) {
    agreed.threads = distributed::threads_per_rank(divided->lockstep().ranks(), options.threads);
  }
  if (options.method == Method::automatic) return solve_automatic(problem, agreed, {}, journal);
  problem.objective->prepare(thread_count(agreed));
  return solve_published(problem, agreed, journal);
}

}  // namespace svrsqp
