#pragma once

#include <memory>
#include <svrsqp/objective.hpp>
#include <vector>

#include "solver/divided/lockstep.hpp"
#include "solver/divided/own_part.hpp"
#include "solver/divided/streamed.hpp"
#include "solver/linear_model.hpp"
#include "solver/sampling.hpp"

namespace svrsqp::solver {

/// An objective whose terms are not all in this process's memory: others may be on other ranks, and its own
/// may be Streamed. Each evaluation is one sum over the ranks.
///
/// A rank evaluates the terms of a batch that it owns. So the ranks may all pass one batch, as the published
/// methods do, or each its own part of one, as the default method does. Nothing here is as long as N.
class DividedObjective final : public Objective {
 public:
  /// It is collective. `own` may be null, or have no terms.
  /// If `model` is given, it speaks for the terms of all ranks, and lives as long as `own`.
  DividedObjective(std::shared_ptr<Objective> own, distributed::Ranks ranks, LinearModel* model = nullptr);

  /// Null for any other objective.
  static DividedObjective* from(Objective& objective) { return dynamic_cast<DividedObjective*>(&objective); }

  Index dimension() const override { return dimension_; }
  Index terms() const override { return terms_; }
  ObjectiveTraits traits() const override { return traits_; }
  void prepare(int threads) override;
  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override;
  double snapshot(const Vector& x, Vector& gradient) override;
  void gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                           Vector& difference) override;
  void add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) override;
  void gradient_magnitudes(const Vector& x, Vector& magnitudes) override;

  /// The scores are those of the terms at hand.
  double survey(const Vector& x, Vector& gradient, Survey& survey) override;

  /// Adds the Hessian of the mean of all terms.
  void add_full_curvature(const Vector& x, Matrix& hessian);

  Lockstep& lockstep() { return lockstep_; }
  LinearModel* whole_model() const { return model_; }

  /// This rank's share of all terms.
  double share() const { return static_cast<double>(own_terms_) / static_cast<double>(terms_); }

  /// The terms at hand are this rank's; if those are streamed, they are a sample that is chosen here.
  void choose_terms_at_hand(Random random);
  Index count_at_hand() const { return streamed_ != nullptr ? std::ssize(sample_) : own_terms_; }
  Index term_at_hand(Index k) const { return first_ + (streamed_ != nullptr ? sample_[k] : k); }

  /// The largest batch for which every rank has its share at hand. It is N unless some rank streams.
  Index largest_batch() const { return largest_batch_; }

  /// How many terms of coming batches this rank would like to `expect`. It is 0 if it has no use for them.
  Index foresight() const;
  void expect(std::span<const Index> terms);

 private:
  void count_terms();
  void merge_traits();

  /// Adds up the value that evaluate(gradient) returns and the gradient that it writes, times `factor`.
  template <class Evaluate>
  double add_up(const Vector& x, double factor, Vector& gradient, const Evaluate& evaluate);

  template <class Add>
  void add_up_curvature(Matrix& hessian, const Add& add);

  std::shared_ptr<Objective> own_;
  Streamed* streamed_;  // `own_` again, or null
  LinearModel* model_;
  Lockstep lockstep_;
  Index own_terms_;
  Index first_;  // The number of this rank's first term
  Index terms_ = 0;
  Index dimension_ = 0;
  Index largest_batch_ = 0;
  ObjectiveTraits traits_;
  OwnPart own_part_;
  std::vector<Index> sample_;
};

/// These hold for any objective.
Index largest_batch(Objective& objective);
Index count_at_hand(Objective& objective);

}  // namespace svrsqp::solver
