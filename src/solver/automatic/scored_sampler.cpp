#include "solver/automatic/scored_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/parallel.hpp"

namespace svrsqp::solver {
namespace {

// Terms lie end to end on a line, each as long as its expected number of draws, in fixed point. A term is
// drawn once for each whole number that it covers.
constexpr int fraction_bits = 24;
constexpr std::int64_t one_draw = std::int64_t{1} << fraction_bits;

// A new random phase after every run of terms keeps a period in the data from locking on to the sweep's.
constexpr Index run_length = 64;

// Knuth's 64-bit congruential generator, whose top bits are all that a phase takes.
using Phases = std::linear_congruential_engine<std::uint64_t, 6364136223846793005U, 1442695040888963407U, 0>;

}  // namespace

struct ScoredSampler::Lengths {
  const double* scores;  // Null if all terms are alike
  double slope;
  double floor;
  double most;

  std::int32_t of(double score) const {
    return static_cast<std::int32_t>(std::min(most, slope * score + floor));
  }
  std::int32_t at(Index i) const { return of(scores == nullptr ? 0 : std::abs(scores[i])); }
};

ScoredSampler::ScoredSampler(Index terms, Random random) : terms_(terms), random_(random) {}

// Returns the sum of the scores.
double ScoredSampler::divide(const Vector& scores, int parts) {
  stretches_.resize(parts);
  kernels::for_each_part(parts, [&](int part) {
    Stretch& stretch = stretches_[part];
    stretch.first = terms_ * part / parts;
    stretch.end = terms_ * (part + 1) / parts;
    stretch.total =
        scores.size() == terms_ ? scores.segment(stretch.first, stretch.end - stretch.first).lpNorm<1>() : 0;
  });
  double total = 0;
  for (const Stretch& stretch : stretches_) total += stretch.total;
  return total;
}

// The last term to write to a slot is the one that leaves it. Slots that it also covers keep their 0, and are
// filled in afterwards. Nothing branches on the data.
void ScoredSampler::sweep(const Lengths& lengths, Stretch& stretch) {
  Phases phases(stretch.seed);
  Index* hits = stretch.hits.data();
  std::ranges::fill(stretch.hits, 0);
  std::int32_t run[run_length];
  std::ranges::fill(run, lengths.of(0));
  std::int64_t position = 0;
  for (Index first = stretch.first; first < stretch.end; first += run_length) {
    const Index count = std::min(run_length, stretch.end - first);
    if (lengths.scores != nullptr) {
      for (Index k = 0; k < count; ++k) run[k] = lengths.of(std::abs(lengths.scores[first + k]));
    }
    position = (position & ~(one_draw - 1)) | static_cast<std::int64_t>(phases() >> (64 - fraction_bits));
#pragma GCC unroll 8
    for (Index k = 0; k < count; ++k) {
      hits[position >> fraction_bits] = first + k;
      position += run[k];
    }
  }
  stretch.hit_count = position >> fraction_bits;
  for (Index k = 1; k < stretch.hit_count; ++k) hits[k] = std::max(hits[k], hits[k - 1]);
}

// Like cards, from a random first hand, so that a term's repeats go to different batches.
void ScoredSampler::deal(const Lengths& lengths, int batches) {
  const auto first_hand = static_cast<Index>(random_() % batches);
  Index dealt = 0;
  starts_.assign(1, 0);
  for (int hand = 0; hand < batches; ++hand) {
    for (Stretch& stretch : stretches_) {
      stretch.places.resize(batches);
      stretch.places[hand] = dealt;
      dealt += (stretch.hit_count - (first_hand + hand) % batches + batches - 1) / batches;
    }
    starts_.push_back(dealt);
  }
  reserve(dealt);
  const double weight = lengths.most / static_cast<double>(terms_);
  kernels::for_each_part(static_cast<int>(stretches_.size()), [&](int part) {
    const Stretch& stretch = stretches_[part];
    for (int hand = 0; hand < batches; ++hand) {
      Index place = stretch.places[hand];
      for (Index k = (first_hand + hand) % batches; k < stretch.hit_count; k += batches, ++place) {
        indices_[place] = stretch.hits[k];
        weights_[place] = weight / lengths.at(stretch.hits[k]);
      }
    }
  });
}

void ScoredSampler::draw(const Vector& scores, double size, int batches, int threads) {
  if (terms_ == 0) return starts_.assign(batches + 1, 0);
  const auto terms = static_cast<double>(terms_);
  const int parts = kernels::useful_threads(threads, 2 * terms);
  const double total = divide(scores, parts);
  const bool scored = total > 1e-280 && std::isfinite(total);
  const double whole_length = size * batches * one_draw;
  const Lengths lengths{.scores = scored ? scores.data() : nullptr,
                        .slope = scored ? 0.9 * whole_length / total : 0,
                        .floor = std::max(1.0, (scored ? 0.1 : 1) * whole_length / terms),
                        .most = static_cast<double>(batches * one_draw)};  // Once in every batch
  for (Stretch& stretch : stretches_) {
    const Index count = stretch.end - stretch.first;
    const double length =
        (scored ? lengths.slope * stretch.total : 0) + lengths.floor * static_cast<double>(count);
    stretch.hits.resize(static_cast<Index>(length / one_draw) + count / run_length +
                        4);  // A phase adds at most 1
    stretch.seed = random_();
  }
  kernels::for_each_part(parts, [&](int part) { sweep(lengths, stretches_[part]); });
  deal(lengths, batches);
}

void ScoredSampler::reserve(Index count) {
  if (indices_.size() >= count) return;
  indices_.resize(count + count / 8);
  weights_.resize(indices_.size());
}

void ScoredSampler::take_all() {
  reserve(terms_);
  std::iota(indices_.data(), indices_.data() + terms_, 0);
  weights_.head(terms_).setConstant(1.0 / static_cast<double>(terms_));
  starts_ = {0, terms_};
}

Batch ScoredSampler::batch(int k) const {
  const auto count = static_cast<std::size_t>(starts_[k + 1] - starts_[k]);
  return {{indices_.data() + starts_[k], count}, {weights_.data() + starts_[k], count}};
}

}  // namespace svrsqp::solver
