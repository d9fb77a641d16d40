#include "solver/published/batch_queue.hpp"

#include <utility>

#include "solver/divided/divided_objective.hpp"

namespace svrsqp::solver {

BatchQueue::BatchQueue(Objective& objective, Index size, std::uint64_t seed)
    : divided_(DividedObjective::from(objective)),
      size_(size),
      foresight_(divided_ != nullptr ? divided_->foresight() : 0),
      sampler_(objective.terms(), seed) {}

Batch BatchQueue::next() {
  ++taken_;
  if (foresight_ == 0) return sampler_.draw(size_);
  if (waiting_.empty()) {
    ahead_.clear();
    do {
      const Batch batch = sampler_.draw(size_);
      ahead_.insert(ahead_.end(), batch.indices.begin(), batch.indices.end());
      weights_ = batch.weights;
    } while (std::ssize(ahead_) + size_ <= foresight_);
    divided_->expect(ahead_);
    waiting_ = ahead_;
  }
  return {std::exchange(waiting_, waiting_.subspan(size_)).first(size_), weights_};
}

void BatchQueue::skip(Index batches) {
  for (; taken_ < batches; ++taken_) sampler_.draw(size_);
}

}  // namespace svrsqp::solver
