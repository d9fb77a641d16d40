#pragma once

#include <functional>
#include <string>
#include <svrsqp/fit.hpp>

namespace svrsqp {

struct Checkpoints {
  /// The file that each outer iteration replaces, atomically.
  std::string path{};

  /// Continue from that file if it exists. The budgets, the threads and the ranks may differ from its run's,
  /// and the budgets count that run's work too.
  bool resume = false;

  /// Hears why a save failed, after which the fit goes on. Without it, a failure throws. Either way the last
  /// checkpoint stays whole.
  std::function<void(const std::string& message)> on_failure{};
};

/// `fit`, in a form that survives its process. Throws InputError for a checkpoint that is damaged, or from
/// other data or options, and rather than replace a table or a converted file.
SVRSQP_API Fit fit_with_checkpoints(const Dataset& data, const ModelSpec& model, const Options& options,
                                    const Checkpoints& checkpoints);

}  // namespace svrsqp
