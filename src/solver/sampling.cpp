#include "solver/sampling.hpp"

#include <numeric>

namespace svrsqp::solver {

Random make_random(std::uint64_t seed, Stream stream) {
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;  // Keeps the streams of nearby seeds apart
  return Random(seed + golden_ratio * (static_cast<std::uint64_t>(stream) + 1));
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
    : random_(make_random(seed, Stream::batches)), order_(terms) {
  std::iota(order_.begin(), order_.end(), 0);
}

// The first steps of a Fisher–Yates shuffle, which are uniform whatever order earlier draws left.
Batch UniformSampler::draw(Index size) {
  if (std::ssize(weights_) != size) weights_.assign(size, 1.0 / static_cast<double>(size));
  const Index last = std::ssize(order_) - 1;
  for (Index k = 0; k < size; ++k) {
    std::swap(order_[k], order_[std::uniform_int_distribution<Index>(k, last)(random_)]);
  }
  return {{order_.data(), weights_.size()}, weights_};
}

}  // namespace svrsqp::solver
