#include <svrsqp/solve.hpp>

#include "solver/automatic/automatic_method.hpp"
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
  solver::require_valid(options);
  solver::require_valid(problem);
  if (options.method == Method::automatic) return solver::solve_automatic(problem, options);
  problem.objective->prepare(solver::thread_count(options));
  return solver::solve_published(problem, options);
}

}  // namespace svrsqp
