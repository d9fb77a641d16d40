#pragma once

#include <cstdint>
#include <vector>

#include "solver/sampling.hpp"

namespace svrsqp::solver {

/// Draws term i with probability 0.9 · score_i / Σ score + 0.1 / N, and weighs it so that each batch is
/// unbiased.
///
/// One systematic sweep draws all batches at once. It costs a few cycles a term, lists each batch's terms in
/// the order of memory, and has less variance than independent draws.
class ScoredSampler {
 public:
  ScoredSampler(Index terms, Random random);

  /// Draws `batches` batches of about `size` terms each. Without scores, all terms are equally likely.
  void draw(const Vector& scores, double size, int batches);

  /// Makes batch 0 all the terms.
  void take_all();

  Batch batch(int k) const;

 private:
  Index terms_;
  Random random_;
  std::vector<Index> hits_;
  std::vector<Index> indices_;
  std::vector<double> weights_;
  std::vector<Index> starts_;  // Batch k is at starts_[k], …, starts_[k + 1] − 1
};

}  // namespace svrsqp::solver
