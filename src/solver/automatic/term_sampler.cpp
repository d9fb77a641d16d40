#include "solver/automatic/term_sampler.hpp"

#include <algorithm>
#include <cmath>

#include "solver/divided/divided_objective.hpp"

namespace svrsqp::solver {

TermSampler::TermSampler(Objective& objective, std::uint64_t seed, Stream stream)
    : divided_(DividedObjective::from(objective)),
      sampler_(count_at_hand(objective),
               make_random(seed, stream, divided_ != nullptr ? divided_->lockstep().ranks().rank() : 0)) {}

void TermSampler::draw(const Vector& scores, double size, int batches, int threads) {
  if (divided_ == nullptr) return sampler_.draw(scores, size, batches, threads);
  size_ = std::ceil(std::min(size, static_cast<double>(divided_->largest_batch())));
  const double share = divided_->share();
  sampler_.draw(scores, share * size_, batches, threads);
  sampler_.for_each_draw([&](Index& term, double& weight) {
    term = divided_->term_at_hand(term);
    weight *= share;
  });
}

double TermSampler::cost(int k) const {
  return divided_ != nullptr ? size_ : static_cast<double>(batch(k).indices.size());
}

}  // namespace svrsqp::solver
