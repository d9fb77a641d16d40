#include "solver/automatic/scored_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace svrsqp::solver {
namespace {

// Terms lie end to end on a line, each as long as its expected number of draws, in fixed point. A term is
// drawn once for each whole number that it covers.
constexpr int fraction_bits = 24;
constexpr std::int64_t one_draw = std::int64_t{1} << fraction_bits;

// A new random phase after every run of terms keeps a period in the data from locking on to the sweep's.
constexpr Index run_length = 64;

struct Lengths {
  const double* scores;  // Null if all terms are alike
  double slope;
  double floor;
  double most;

  std::int64_t operator()(Index i) const {
    return static_cast<std::int64_t>(std::min(most, scores == nullptr ? floor : slope * scores[i] + floor));
  }
};

}  // namespace

ScoredSampler::ScoredSampler(Index terms, Random random) : terms_(terms), random_(random) {}

void ScoredSampler::draw(const Vector& scores, double size, int batches) {
  const double draws = size * batches;
  const double total = scores.size() == terms_ && scores.minCoeff() >= 0 ? scores.sum() : 0;
  const bool scored = total > 1e-280 && std::isfinite(total);
  const Lengths length{
      .scores = scored ? scores.data() : nullptr,
      .slope = scored ? 0.9 * draws * one_draw / total : 0,
      .floor = std::max(1.0, (scored ? 0.1 : 1) * draws * one_draw / static_cast<double>(terms_)),
      .most = static_cast<double>(batches * one_draw)};  // Once in every batch

  // The last term to write to a slot is the one that leaves it. Slots that it also covers stay at −1.
  hits_.assign(static_cast<Index>(draws) + terms_ / run_length + terms_ / one_draw + 4, -1);
  Index* hits = hits_.data();
  std::int64_t position = 0;
  for (Index first = 0; first < terms_; first += run_length) {
    position = (position & ~(one_draw - 1)) | static_cast<std::int64_t>(random_() >> (64 - fraction_bits));
    for (Index i = first; i < std::min(first + run_length, terms_); ++i) {
      hits[position >> fraction_bits] = i;
      position += length(i);
    }
  }
  const Index count = position >> fraction_bits;
  for (Index k = 1; k < count; ++k) hits[k] = std::max(hits[k], hits[k - 1]);

  // Dealt like cards, from a random first hand, so a term's repeats go to different batches.
  indices_.resize(count);
  weights_.resize(count);
  starts_.assign(1, 0);
  const double weight = length.most / static_cast<double>(terms_);
  const auto first_hand = static_cast<Index>(random_() % batches);
  Index dealt = 0;
  for (int hand = 0; hand < batches; ++hand) {
    for (Index k = (first_hand + hand) % batches; k < count; k += batches, ++dealt) {
      indices_[dealt] = hits[k];
      weights_[dealt] = weight / static_cast<double>(length(hits[k]));
    }
    starts_.push_back(dealt);
  }
}

void ScoredSampler::take_all() {
  indices_.resize(terms_);
  std::iota(indices_.begin(), indices_.end(), 0);
  weights_.assign(terms_, 1.0 / static_cast<double>(terms_));
  starts_ = {0, terms_};
}

Batch ScoredSampler::batch(int k) const {
  const auto count = static_cast<std::size_t>(starts_[k + 1] - starts_[k]);
  return {{indices_.data() + starts_[k], count}, {weights_.data() + starts_[k], count}};
}

}  // namespace svrsqp::solver
