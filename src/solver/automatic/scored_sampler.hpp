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
  void draw(const Vector& scores, double size, int batches, int threads = 1);

  /// Makes batch 0 all the terms.
  void take_all();

  Batch batch(int k) const;

  /// Calls change(term, weight) for each draw of every batch.
  template <class Change>
  void for_each_draw(const Change& change) {
    for (Index k = 0; k < starts_.back(); ++k) change(indices_[k], weights_[k]);
  }

 private:
  struct Lengths;

  /// One thread's range of terms, and its share of each batch.
  struct Stretch {
    Index first = 0;
    Index end = 0;
    double total = 0;  // Of its scores
    std::uint64_t seed = 0;
    std::vector<Index> hits;
    Index hit_count = 0;
    std::vector<Index> places;  // Where its share of each batch goes
  };

  double divide(const Vector& scores, int parts);
  static void sweep(const Lengths& lengths, Stretch& stretch);
  void deal(const Lengths& lengths, int batches);
  void reserve(Index count);

  Index terms_;
  Random random_;
  std::vector<Stretch> stretches_;
  Eigen::Matrix<Index, Eigen::Dynamic, 1> indices_;
  Vector weights_;
  std::vector<Index> starts_;  // Batch k is at starts_[k], …, starts_[k + 1] − 1
};

}  // namespace svrsqp::solver
