#pragma once

#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp::solver {

/// What an Objective also is if its terms are in a file, so that a batch is quick only if they are kept.
class Streamed {
 public:
  virtual ~Streamed() = default;

  /// How many terms there is memory for.
  virtual Index capacity() const = 0;

  /// Names the terms of the coming batches, in rising order. They are fetched in one pass, when first needed.
  /// Surveys score these alone.
  virtual void keep(std::vector<Index> terms) = 0;

  /// Adds the Hessian of the mean of all terms.
  virtual void add_full_curvature(const Vector& x, Matrix& hessian) = 0;
};

}  // namespace svrsqp::solver
