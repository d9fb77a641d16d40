#pragma once

#include <optional>

namespace svrsqp::cli {

/// What an MPI launcher says about the job in the environment.
struct Launch {
  std::optional<int> size{};
  int rank = 0;  ///< Only if there is no size

  /// Throws if MPI found another number of ranks, as it does under the launcher of another MPI.
  void require_size(int ranks) const;
};

/// Nothing if no launcher started this process, or if it is the job's only task.
std::optional<Launch> find_launch();

}  // namespace svrsqp::cli
