#include "solver/automatic/batch_descent_loop.hpp"

#include <algorithm>

#include "solver/divided/divided_objective.hpp"
#include "solver/gradient_estimate.hpp"

namespace svrsqp::solver {

BatchDescentLoop::BatchDescentLoop(Objective& objective, Frame& frame, Descent& descent, Monitor& monitor,
                                   Index batch_size, std::uint64_t seed)
    : objective_(objective),
      frame_(frame),
      descent_(descent),
      monitor_(monitor),
      sampler_(objective.terms(), seed),
      divided_sampler_(objective, seed, Stream::batches),
      batch_size_(batch_size),
      anchor_(frame.point),
      correction_(objective.dimension()) {}

std::optional<Ending> BatchDescentLoop::evaluate(Point& point) {
  const auto cost = static_cast<double>(batch_size_);
  if (auto ending = monitor_.reason_to_stop(cost + static_cast<double>(objective_.terms()))) return ending;
  monitor_.charge(cost);
  point.objective = batch_gradient(objective_, point.x, batch_, point.gradient) + offset_ +
                    correction_.dot(point.x - anchor_.x) + frame_.separable.change(anchor_.x, point.x);
  point.gradient += correction_;
  return std::nullopt;
}

Batch BatchDescentLoop::draw() {
  if (DividedObjective::from(objective_) == nullptr) return sampler_.draw(batch_size_);
  divided_sampler_.draw({}, static_cast<double>(batch_size_), 1, frame_.threads);
  return divided_sampler_.batch(0);
}

bool BatchDescentLoop::propose(Vector& x) {
  const auto terms = static_cast<double>(objective_.terms());
  const auto cost = static_cast<double>(batch_size_);
  if (4.0 * cost > terms || batch_size_ > largest_batch(objective_)) return false;
  if (monitor_.reason_to_stop(terms + 3 * cost)) return false;
  anchor_ = frame_.point;
  batch_ = draw();
  monitor_.charge(cost);
  offset_ = anchor_.objective - batch_gradient(objective_, anchor_.x, batch_, correction_);
  correction_ = anchor_.gradient - correction_;
  if (!all_finite(correction_)) return false;

  // Once the batch's own problem is nearly solved, more steps would only fit its noise.
  const double first_slope = descent_.plan().slope;
  frame_.constraints.sums().read(batch_);
  Index taken = 0;
  while (taken < steps_ && descent_.advance(nullptr, *this).found) {
    ++taken;
    if (!descent_.make_plan() || descent_.plan().slope > 0.003 * first_slope) break;
  }
  frame_.constraints.sums().read_own_batch();
  predicted_error_ = frame_.reduced_gradient.norm();
  const Point end = std::exchange(frame_.point, anchor_);
  frame_.settle();
  previous_error_ = frame_.reduced_gradient.norm();
  descent_.make_plan();
  predicted_change_ = descent_.merit().change(frame_, end);
  x = end.x;
  return taken > 0;
}

void BatchDescentLoop::learn(const SearchResult& result) {
  const bool is_clear = -predicted_change_ > descent_.merit().noise(frame_);
  const double confirmed = result.report.shortened ? 0
                           : is_clear              ? result.merit_change / predicted_change_
                                                   : 0.5;
  // The steps solved the batch's problem far better than the true one, so the batch sets the pace.
  const double error = frame_.reduced_gradient.norm();
  if (error > 3 * predicted_error_ && error > 0.25 * previous_error_ && ++noisy_rounds_ >= 2) {
    batch_size_ *= 2;
    noisy_rounds_ = 0;
  } else if (confirmed > 0.7) {
    steps_ = std::max(fewest_steps, std::min(steps_ + 2, objective_.terms() / batch_size_));
  } else if (confirmed < 0.3) {
    if (steps_ == fewest_steps) batch_size_ *= 2;
    steps_ = std::max(fewest_steps, steps_ / 2);
  }
}

}  // namespace svrsqp::solver
