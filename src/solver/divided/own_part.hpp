#pragma once

#include <svrsqp/objective.hpp>
#include <vector>

namespace svrsqp::solver {

/// Picks from a batch the terms of one rank, and numbers them from 0.
class OwnPart {
 public:
  OwnPart(Index first, Index count) : first_(first), count_(count) {}

  /// Valid until the next call.
  Batch of(const Batch& batch) {
    indices_.resize(batch.indices.size());
    weights_.resize(batch.indices.size());
    std::size_t size = 0;
    for (std::size_t k = 0; k < batch.indices.size(); ++k) {  // Another rank's term is overwritten
      const Index own = batch.indices[k] - first_;
      indices_[size] = own;
      weights_[size] = batch.weights[k];
      size += own >= 0 && own < count_ ? 1 : 0;
    }
    return {{indices_.data(), size}, {weights_.data(), size}};
  }

 private:
  Index first_;
  Index count_;
  std::vector<Index> indices_;
  std::vector<double> weights_;
};

}  // namespace svrsqp::solver
