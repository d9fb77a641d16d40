#include "solver/sum_blocks.hpp"

#include <algorithm>

namespace svrsqp::solver {

void SumBlocks::consider(Constraints& block) {
  if (auto* sum = dynamic_cast<SumConstraints*>(&block)) blocks_.push_back(sum);
}

// The own batch serves the corrections of a line search, a few for each snapshot. It supplies only their
// second-order terms, so it can be small.
void SumBlocks::begin(Objective& objective, std::uint64_t seed) {
  if (empty()) return;
  constexpr double fewest_terms = 256;
  const auto all = static_cast<double>(objective.terms());
  batch_size_ = std::min(all / 4, std::max(all / 32, fewest_terms));
  largest_batch_ = all;
  sampler_.emplace(objective, seed, Stream::corrections);
  read_before_ = total_read();
}

bool SumBlocks::take_passes() const { return !std::ranges::all_of(blocks_, &Constraints::is_linear); }

double SumBlocks::total_read() const {
  double total = 0;
  for (const SumConstraints* block : blocks_) total += block->terms_read();
  return total;
}

double SumBlocks::terms_read() const { return sampler_ ? total_read() - read_before_ : 0; }

void SumBlocks::anchor_at(const Vector& x, const Vector& scores) {
  if (!sampler_) return;
  anchor_ = x;
  has_own_batch_ = batch_size_ <= largest_batch_;
  if (has_own_batch_) sampler_->draw(scores, batch_size_, 1);
  read_own_batch();
}

void SumBlocks::read(const Batch& batch) {
  if (anchor_.size() == 0) return;
  for (SumConstraints* block : blocks_) block->estimate_from(anchor_, batch);
}

void SumBlocks::read_own_batch() {
  if (has_own_batch_ && sampler_) return read(sampler_->batch(0));
  read_all();
}

void SumBlocks::read_all() noexcept {
  for (SumConstraints* block : blocks_) block->stop_estimating();
}

}  // namespace svrsqp::solver
