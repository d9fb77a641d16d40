#include "solver/sampling.hpp"

#include <algorithm>
#include <numeric>

namespace svrsqp::solver {

Random make_random(std::uint64_t seed, Stream stream, int rank) {
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;  // Keeps the streams of nearby seeds apart
  constexpr std::uint64_t streams_per_rank = 256;
  return Random(seed + golden_ratio * (streams_per_rank * rank + static_cast<std::uint64_t>(stream) + 1));
}

Vector random_direction(Index size, Random& random) {
  std::normal_distribution<double> normal;
  Vector direction(size);
  for (double& entry : direction) entry = normal(random);
  return direction.normalized();
}

Vector starting_point(const Problem& problem, std::uint64_t seed) {
  if (problem.start.size() > 0) return problem.start;
  Random random = make_random(seed, Stream::start);
  return 0.1 * random_direction(problem.objective->dimension(), random);
}

UniformSampler::UniformSampler(Index terms, std::uint64_t seed)
    : terms_(terms), random_(make_random(seed, Stream::batches)) {}

Batch UniformSampler::draw(Index size) {
  constexpr Index longest_list = Index{1} << 22;  // Of all terms, for a small batch
  if (std::ssize(weights_) != size) weights_.assign(size, 1.0 / static_cast<double>(size));
  terms_ > longest_list && 64 * size <= terms_ ? draw_distinct(size) : shuffle_front(size);
  return {{order_.data(), weights_.size()}, weights_};
}

// The first steps of a Fisher–Yates shuffle, which are uniform whatever order earlier draws left.
void UniformSampler::shuffle_front(Index size) {
  if (std::ssize(order_) != terms_) {
    order_.resize(terms_);
    std::iota(order_.begin(), order_.end(), 0);
  }
  for (Index k = 0; k < size; ++k) {
    std::swap(order_[k], order_[std::uniform_int_distribution<Index>(k, terms_ - 1)(random_)]);
  }
}

// Repeats are drawn again, which favours no subset.
void UniformSampler::draw_distinct(Index size) {
  std::uniform_int_distribution<Index> any_term(0, terms_ - 1);
  order_.resize(size);
  for (auto distinct = order_.begin(); distinct != order_.end();
       distinct = std::ranges::unique(order_).begin()) {
    std::generate(distinct, order_.end(), [&] { return any_term(random_); });
    std::ranges::sort(order_);
  }
}

}  // namespace svrsqp::solver
