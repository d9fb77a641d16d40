#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <svrsqp/fit.hpp>

#include "solver/journal.hpp"

namespace svrsqp::model {

/// What decides a fit's answer. The budgets, the threads, the ranks and the form of the files do not.
struct FitIdentity {
  std::map<std::string, std::string> settings;  ///< Those that differ from their defaults
  std::string rows;                             ///< A digest of the data
};

/// A fit at the end of an outer iteration.
struct Checkpoint {
  FitIdentity identity;
  int stage = 0;  ///< How many of the Huber loss's early stages were left, this one included
  solver::RunState state;
};

/// Where a fit's checkpoints come from and go to. Every rank has the same `resume`.
struct CheckpointStore {
  std::string name;  ///< For messages
  std::optional<Checkpoint> resume{};
  std::function<void(const Checkpoint& checkpoint)> save{};
};

/// `svrsqp::fit`. The store may be null. Throws InputError for a checkpoint of another fit.
Fit fit_with(const CheckpointStore* store, const Dataset& data, const ModelSpec& model,
             const Options& options);

}  // namespace svrsqp::model
