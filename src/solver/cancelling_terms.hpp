#pragma once

#include <svrsqp/types.hpp>

namespace svrsqp::solver {

/// What a block of Constraints also is if its rows have large terms that cancel in the Jacobian too, as in a
/// difference of two means. Their rounding error is then more than the Jacobian shows.
class CancellingTerms {
 public:
  virtual ~CancellingTerms() = default;

  /// The sum of those terms' magnitudes, where the Jacobian was last evaluated.
  virtual double magnitude_of_terms(Index row) const = 0;
};

}  // namespace svrsqp::solver
