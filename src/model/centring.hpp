#pragma once

#include <memory>
#include <svrsqp/constraints.hpp>
#include <svrsqp/result.hpp>

#include "solver/journal.hpp"

namespace svrsqp::model {

/// The change of variables that goes with centred columns: a · coef + intercept = (a − centres) · coef +
/// level. The solver's last variable is that level. The coefficients, and so their bounds and penalties, are
/// the user's. Without centres every function here changes nothing.
class Centring {
 public:
  explicit Centring(Vector centres = {}) : centres_(std::move(centres)) {}

  bool is_identity() const { return centres_.size() == 0; }

  /// Entries after the intercept stay as they are.
  Vector to_solver(Vector x) const { return shifted(std::move(x), 1); }
  Vector to_user(Vector x) const { return shifted(std::move(x), -1); }

  /// Checkpoints hold the user's variables.
  solver::RunState to_solver(solver::RunState state) const;
  solver::RunState to_user(solver::RunState state) const;

  /// The block as a function of the solver's variables.
  std::shared_ptr<Constraints> to_solver(std::shared_ptr<Constraints> block) const;

 private:
  Vector shifted(Vector x, double sign) const;

  Vector centres_;
};

}  // namespace svrsqp::model
