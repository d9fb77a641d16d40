#include "solver/divided/divided_objective.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <svrsqp/distribute.hpp>

#include "distributed/sums.hpp"
#include "solver/evaluation.hpp"
#include "solver/linear_model.hpp"

namespace svrsqp {

std::shared_ptr<Objective> distribute(std::shared_ptr<Objective> own,
                                      std::shared_ptr<Communicator> communicator) {
  if (!communicator) throw std::invalid_argument("communicator is null; it must exist");
  distributed::Ranks ranks(std::move(communicator));
  if (ranks.is_alone() && own) return own;
  return std::make_shared<solver::DividedObjective>(std::move(own), std::move(ranks));
}

namespace solver {

DividedObjective::DividedObjective(std::shared_ptr<Objective> own, distributed::Ranks ranks,
                                   LinearModel* model)
    : own_(std::move(own)),
      streamed_(dynamic_cast<Streamed*>(own_.get())),
      model_(model),
      lockstep_(std::move(ranks)),
      own_terms_(own_ ? std::max<Index>(own_->terms(), 0) : 0),
      first_(lockstep_.ranks().sum_before(own_terms_)),
      own_part_(first_, own_terms_) {
  count_terms();
  merge_traits();
}

void DividedObjective::count_terms() {
  const distributed::Ranks& ranks = lockstep_.ranks();
  terms_ = ranks.sum(own_terms_);
  if (terms_ < 1) throw std::invalid_argument("the ranks have no terms; they must have at least 1");
  const bool is_limited = streamed_ != nullptr && streamed_->capacity() < own_terms_;
  const double servable = is_limited ? static_cast<double>(streamed_->capacity()) / share() : HUGE_VAL;
  std::array largest{own_ ? static_cast<double>(own_->dimension()) : 0, -servable};
  ranks.keep_largest(largest);
  dimension_ = static_cast<Index>(largest[0]);
  largest_batch_ = static_cast<Index>(std::min(-largest[1], static_cast<double>(terms_)));
}

// The scales are the largest of any rank, and the costs the mean over all terms.
void DividedObjective::merge_traits() {
  const distributed::Ranks& ranks = lockstep_.ranks();
  ObjectiveTraits own{.has_curvature = true, .scales = Vector::Zero(dimension_)};
  Vector sums;
  distributed::add_up(ranks, sums, 3, [&] {
    if (own_ && own_->dimension() != dimension_) {
      throw std::invalid_argument(
          fmt::format("the objective's dimension is {} on rank {}; it must be {} on all", own_->dimension(),
                      ranks.rank(), dimension_));
    }
    if (own_terms_ == 0) return;
    own = own_->traits();
    if (own.scales.size() == 0) own.scales.setOnes(dimension_);
    require_size(own.scales, dimension_, "the objective's vector of scales");
    sums.head(3) << (own.has_curvature ? 0 : 1), share() * own.gradient_cost, share() * own.curvature_cost;
  });
  ranks.keep_largest({own.scales.data(), static_cast<std::size_t>(dimension_)});
  traits_ = {sums[0] == 0, std::move(own.scales), sums[1], sums[2]};
}

void DividedObjective::prepare(int threads) {
  lockstep_.start_solve();
  if (own_) lockstep_.guard([&] { own_->prepare(threads); });
}

// A rank without terms is asked too, since constraints may follow its snapshots. Its answer is not used.
template <class Evaluate>
double DividedObjective::add_up(const Vector& x, double factor, Vector& gradient, const Evaluate& evaluate) {
  const Index n = dimension_;
  gradient.resize(n);
  const Vector& total = lockstep_.add_up(x, n + 1, [&](Vector& sums) {
    const double value = own_ ? evaluate() : 0;
    if (!own_ || factor == 0) return;
    require_size(gradient, n, "the objective's gradient");
    sums.head(n) = factor * gradient;
    sums[n] = factor * value;
  });
  gradient = total.head(n);
  return total[n];
}

double DividedObjective::evaluate(const Vector& x, const Batch& batch, Vector& gradient) {
  const Batch own = own_part_.of(batch);
  const bool has_part = !own.indices.empty();
  return add_up(x, has_part ? 1 : 0, gradient,
                [&] { return has_part ? own_->evaluate(x, own, gradient) : 0; });
}

double DividedObjective::snapshot(const Vector& x, Vector& gradient) {
  return add_up(x, share(), gradient, [&] { return own_->snapshot(x, gradient); });
}

void DividedObjective::gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                                           Vector& difference) {
  const Batch own = own_part_.of(batch);
  add_up(x, own.indices.empty() ? 0 : 1, difference, [&] {
    if (!own.indices.empty()) own_->gradient_difference(x, anchor, own, difference);
    return 0.0;
  });
}

void DividedObjective::gradient_magnitudes(const Vector& x, Vector& magnitudes) {
  add_up(x, share(), magnitudes, [&] {
    if (own_terms_ > 0) own_->gradient_magnitudes(x, magnitudes);
    return 0.0;
  });
}

// The message is the gradient, the diagonal, the value, and the number of ranks that know no diagonal.
double DividedObjective::survey(const Vector& x, Vector& gradient, Survey& survey) {
  const Index n = dimension_;
  gradient.resize(n);
  const Vector& total = lockstep_.add_up(x, 2 * n + 2, [&](Vector& sums) {
    const double value = own_ ? own_->survey(x, gradient, survey) : 0;
    if (own_terms_ == 0) return;
    require_size(gradient, n, "the objective's gradient");
    if (survey.scores.size() > 0)
      require_size(survey.scores, count_at_hand(), "the survey's vector of scores");
    sums.head(n) = share() * gradient;
    sums[2 * n] = share() * value;
    sums[2 * n + 1] = survey.diagonal.size() == 0 ? 1 : 0;
    if (survey.diagonal.size() == 0) return;
    require_size(survey.diagonal, n, "the survey's diagonal");
    sums.segment(n, n) = share() * survey.diagonal;
  });
  gradient = total.head(n);
  survey.diagonal = total.segment(n, total[2 * n + 1] == 0 ? n : 0);
  return total[2 * n];
}

template <class Add>
void DividedObjective::add_up_curvature(Matrix& hessian, const Add& add) {
  Matrix sum;
  distributed::add_up_triangle(lockstep_.ranks(), sum, dimension_, [&] {
    if (own_terms_ > 0) add(sum);
    require_size(sum, dimension_, dimension_, "the objective's curvature");
  });
  hessian += sum;
}

void DividedObjective::add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) {
  add_up_curvature(hessian, [&](Matrix& sum) {
    if (const Batch own = own_part_.of(batch); !own.indices.empty()) own_->add_curvature(x, own, sum);
  });
}

void DividedObjective::add_full_curvature(const Vector& x, Matrix& hessian) {
  add_up_curvature(hessian, [&](Matrix& sum) {
    streamed_ != nullptr ? streamed_->add_full_curvature(x, sum) : add_mean_curvature(*own_, x, sum);
    sum *= share();
  });
}

// One term from each of equal stretches, so that the order of the rows does not matter.
void DividedObjective::choose_terms_at_hand(Random random) {
  if (streamed_ == nullptr) return;
  sample_.resize(std::min(streamed_->capacity(), own_terms_));
  const Index count = std::ssize(sample_);
  for (Index k = 0, begin = 0, remainder = 0; k < count; ++k) {
    remainder += own_terms_;
    const Index end = begin + remainder / count;
    remainder %= count;
    sample_[k] = std::uniform_int_distribution<Index>(begin, end - 1)(random);
    begin = end;
  }
  streamed_->keep(sample_);
}

Index DividedObjective::foresight() const {
  if (streamed_ == nullptr || own_terms_ == 0) return 0;
  constexpr double most = 1U << 23U;  // The list of them takes memory too
  return static_cast<Index>(
      std::min({static_cast<double>(streamed_->capacity()) / share(), static_cast<double>(terms_), most}));
}

void DividedObjective::expect(std::span<const Index> terms) {
  std::vector<Index> own;
  for (const Index term : terms) {
    if (term >= first_ && term < first_ + own_terms_) own.push_back(term - first_);
  }
  std::ranges::sort(own);
  own.erase(std::ranges::unique(own).begin(), own.end());
  streamed_->keep(std::move(own));
}

LinearModel* LinearModel::from(Objective& objective) {
  const DividedObjective* divided = DividedObjective::from(objective);
  if (divided == nullptr) return dynamic_cast<LinearModel*>(&objective);
  return divided->whole_model();
}

Index largest_batch(Objective& objective) {
  const DividedObjective* divided = DividedObjective::from(objective);
  return divided != nullptr ? divided->largest_batch() : objective.terms();
}

Index count_at_hand(Objective& objective) {
  const DividedObjective* divided = DividedObjective::from(objective);
  return divided != nullptr ? divided->count_at_hand() : objective.terms();
}

}  // namespace solver
}  // namespace svrsqp
