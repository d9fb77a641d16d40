// The batches, and the inner steps that use them.

#include <algorithm>

#include "shapes.hpp"
#include "solver/automatic/scored_sampler.hpp"

namespace svrsqp::testing {
namespace {

// A batch is unbiased for every objective exactly if each term's expected weight is 1/N. Each of the batches
// that are drawn together must be so, to within six standard errors.
void expect_unbiased(Index terms, const Vector& scores, double size, int batches) {
  constexpr int draws = 2000;
  solver::ScoredSampler sampler(terms, solver::make_random(1, solver::Stream::batches));
  std::vector<double> sums(terms * batches);
  std::vector<double> squares(sums.size());
  for (int draw = 0; draw < draws; ++draw) {
    sampler.draw(scores, size, batches);
    for (int b = 0; b < batches; ++b) {
      const Batch batch = sampler.batch(b);
      for (std::size_t k = 0; k < batch.indices.size(); ++k) {
        const double share = batch.weights[k] * terms;
        sums.at(b * terms + batch.indices[k]) += share;
        squares.at(b * terms + batch.indices[k]) += share * share;
      }
    }
  }
  double total = 0;
  for (std::size_t slot = 0; slot < sums.size(); ++slot) {
    const double mean = sums[slot] / draws;
    const double variance = std::max(0.0, squares[slot] / draws - mean * mean);
    ASSERT_NEAR(mean, 1, 6 * std::sqrt(variance / draws) + 1e-6)
        << "term " << slot % terms << " in batch " << slot / terms;
    total += mean;
  }
  EXPECT_NEAR(total / sums.size(), 1, 0.01);
}

TEST(ScoredSampler, IsUnbiasedWithoutScores) {
  expect_unbiased(150, {}, 20, 1);
  expect_unbiased(150, {}, 12.5, 4);
  expect_unbiased(10, {}, 50, 3);
}

TEST(ScoredSampler, IsUnbiasedWithScores) {
  Vector scores = RandomData(8).vector(150).cwiseAbs2();
  scores[3] = 0;
  scores[70] = 100;  // More than one draw in every batch
  expect_unbiased(150, scores, 40, 1);
  expect_unbiased(150, scores, 40, 3);
}

TEST(ScoredSampler, IsUnbiasedWithScoresThatSayNothing) {
  for (const double score : {0.0, -1.0, undefined}) expect_unbiased(40, Vector::Constant(40, score), 10, 2);
}

TEST(ScoredSampler, IsUnbiasedWithPeriodicScores) {
  Vector scores(128);
  for (Index i = 0; i < scores.size(); ++i) scores[i] = i % 4 == 0 ? 5 : 1;
  expect_unbiased(128, scores, 32, 2);
}

// A plain sweep with an even stride would give each batch only odd terms or only even ones.
TEST(ScoredSampler, DoesNotLockOnToAPeriodInTheData) {
  solver::ScoredSampler sampler(16384, solver::make_random(1, solver::Stream::batches));
  for (const int batches : {1, 2, 8}) {
    sampler.draw({}, 1024, batches);
    for (int b = 0; b < batches; ++b) {
      const Batch batch = sampler.batch(b);
      double odd_share = 0;
      for (std::size_t k = 0; k < batch.indices.size(); ++k)
        odd_share += batch.weights[k] * (batch.indices[k] % 2);
      EXPECT_NEAR(odd_share, 0.5, 0.15) << "batch " << b << " of " << batches;
    }
  }
}

TEST(ScoredSampler, FavoursHighScores) {
  Vector scores = Vector::Zero(10000);
  scores.head(5000).setOnes();
  solver::ScoredSampler sampler(10000, solver::make_random(1, solver::Stream::batches));
  sampler.draw(scores, 1000, 1);
  const auto drawn = sampler.batch(0).indices;
  EXPECT_NEAR(drawn.size(), 1000, 40);
  EXPECT_NEAR(std::ranges::count_if(drawn, [](Index i) { return i < 5000; }), 950, 30);
}

// Passes the calls on, and counts the batches of the variance-reduced gradient.
class WatchedObjective final : public Objective {
 public:
  explicit WatchedObjective(std::shared_ptr<Objective> inner) : inner_(std::move(inner)) {}

  Index dimension() const override { return inner_->dimension(); }
  Index terms() const override { return inner_->terms(); }
  ObjectiveTraits traits() const override { return inner_->traits(); }
  void prepare(int threads) override { inner_->prepare(threads); }
  double snapshot(const Vector& x, Vector& gradient) override { return inner_->snapshot(x, gradient); }
  double survey(const Vector& x, Vector& gradient, Survey& survey) override {
    return inner_->survey(x, gradient, survey);
  }
  void add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) override {
    inner_->add_curvature(x, batch, hessian);
  }

  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    if (std::ssize(batch.indices) < terms()) ++batches;
    return inner_->evaluate(x, batch, gradient);
  }

  void gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                           Vector& difference) override {
    if (std::ssize(batch.indices) < terms()) ++batches;
    inner_->gradient_difference(x, anchor, batch, difference);
  }

  int batches = 0;

 private:
  std::shared_ptr<Objective> inner_;
};

TEST(InnerLoop, TakesStepsOnBatchesOfTallProblems) {
  for (const Shape& shape : {Shape{"model", 20000, 40, true}, Shape{"user", 3000, 10, false}}) {
    SCOPED_TRACE(shape.name);
    const auto watched = std::make_shared<WatchedObjective>(Sample(shape).objective(1e-4));
    const Problem problem{watched, {sum_is(1, shape.columns)}};
    const Result result = solve(problem);
    EXPECT_GE(watched->batches, 4);
    EXPECT_TRUE(std::ranges::any_of(
        result.history, [](const Iteration& row) { return row.epochs != std::round(row.epochs); }));
    EXPECT_TRUE(is_solved(problem, result));
  }
}

TEST_P(EveryShape, TheSameSeedGivesTheSameBits) {
  const Problem problem = sample.problem({unit_sphere(), sum_is(1, n)});
  for (const int threads : {1, 2}) {
    const Result first = solve(problem, {.seed = 5, .threads = threads});
    const Result other = solve(problem, {.seed = 6, .threads = threads});
    const Result again = solve(problem, {.seed = 5, .threads = threads});
    EXPECT_TRUE(is_solved(problem, first));
    EXPECT_EQ(distance(again.x, first.x), 0);
    EXPECT_EQ(again.epochs, first.epochs);
    EXPECT_GT(distance(other.x, first.x), 0);
  }
}

TEST(InnerLoop, TheSameSeedGivesTheSameBitsOnSampledData) {
  const Problem problem = Sample({"model", 20000, 40, true}).problem({unit_sphere()});
  const Result first = solve(problem, {.seed = 5, .threads = 2});
  EXPECT_TRUE(is_solved(problem, first));
  EXPECT_EQ(distance(solve(problem, {.seed = 5, .threads = 2}).x, first.x), 0);
}

}  // namespace
}  // namespace svrsqp::testing
