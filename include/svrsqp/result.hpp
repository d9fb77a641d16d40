#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp {

enum class Method { automatic, svr_sqp_a, svr_sqp_c, sto_sqp, sto_subgrad_vr };

/// How a solve ended.
enum class Status {
  converged,         ///< Both errors are within the tolerance.
  budget_exhausted,  ///< The epochs or the time ran out.
  infeasible,        ///< The constraints' violation is at a local minimum above zero.
  unbounded,         ///< The objective falls without limit along feasible points.
  stalled,           ///< The method cannot take a useful step.
  evaluation_error,  ///< A function or derivative is not finite where the method needs it.
  interrupted,       ///< The callback or the interrupt flag stopped the run.
};

/// The names that the command and its JSON use, such as "svr-sqp-a" and "budget_exhausted".
SVRSQP_API std::string_view to_string(Method method);
SVRSQP_API std::string_view to_string(Status status);

/// What a number holds while it has no value.
inline constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

/// One row of the log: the start, or the end of an outer iteration (of an epoch, for Sto-SQP).
struct Iteration {
  Index number = 0;
  double epochs = 0;
  double seconds = 0;
  double objective = undefined;
  double feasibility = undefined;      ///< ‖c‖∞
  double stationarity = undefined;     ///< ‖∇f + Jᵀy‖∞, with least-squares multipliers y
  double step_size = undefined;        ///< The latest α; undefined at the start
  double merit_parameter = undefined;  ///< τ in the merit function τf + ‖c‖₁
};

/// The solution, or the best iterate of a run that did not converge. The errors are measured at `x`, on all
/// terms.
struct Result {
  Status status = Status::evaluation_error;
  std::string message;
  std::vector<std::string> warnings;
  Method method{};

  Vector x;
  Vector constraint_values;  ///< c(x), the rows of all blocks in order
  Vector multipliers;        ///< y, for the Lagrangian f + yᵀc
  std::vector<bool> active;  ///< For each row, true if it is an equality or lies at one of its limits
  Vector bound_multipliers;  ///< For each variable: ≤ 0 at its lower bound, ≥ 0 at its upper, and else 0
  double objective = undefined;
  double feasibility = undefined;
  double stationarity = undefined;

  double epochs = 0;
  double seconds = 0;
  std::vector<Iteration> history;
};

}  // namespace svrsqp
