#pragma once

#include <functional>
#include <optional>
#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>

namespace svrsqp::solver {

/// All that a published method carries from one outer iteration to the next, besides x.
struct PublishedState {
  Index batches = 0;  ///< Drawn so far
  double lipschitz = 0;
  double constraint_lipschitz = 0;
  double merit_parameter = 0;
  double ratio_parameter = 0;
};

/// A run at the end of an outer iteration. From it, a published method goes on as if it had never stopped.
/// The default method starts afresh from x, and needs about an iteration to regain its curvature.
struct RunState {
  Vector x;
  double terms_read = 0;
  double seconds = 0;

  /// The log, whose last row is at x, and the best iterate, with residuals for its constraint values. Without
  /// a log, only the work so far carries over.
  Result so_far{};

  std::optional<PublishedState> published{};
};

/// How a run outlives its process. Both parts are optional.
struct Journal {
  const RunState* resume = nullptr;
  std::function<void(RunState state)> save{};
};

/// `svrsqp::solve`, with a journal.
Result solve_with(const Journal& journal, const Problem& problem, const Options& options);

}  // namespace svrsqp::solver
