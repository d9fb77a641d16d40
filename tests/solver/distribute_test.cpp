#include <set>
#include <svrsqp/distribute.hpp>
#include <svrsqp/solve.hpp>

#include "solver/sampling.hpp"
#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"
#include "support/thread_ranks.hpp"

namespace svrsqp::testing {
namespace {

// Three ranks, of which the second has no terms.
class Distribute : public ::testing::Test {
 protected:
  using Change = std::function<void(int rank, Problem& problem, Options& options)>;

  std::vector<std::string> solve_on_ranks(const Options& common, const Change& change = {}) {
    return on_ranks(3, [&](const std::shared_ptr<Communicator>& ranks) {
      const int rank = ranks->rank();
      const Index count = starts[rank + 1] - starts[rank];
      Problem problem = whole;
      problem.objective = count == 0 ? nullptr
                                     : plain_logistic(features.middleRows(starts[rank], count),
                                                      labels.segment(starts[rank], count));
      Options options = common;
      if (change) change(rank, problem, options);
      problem.objective = distribute(problem.objective, ranks);
      results[rank] = solve(problem, options);
    });
  }

  RandomData random{3};
  Matrix features = random.matrix(400, 4);
  Vector labels = random.labels(features);
  Problem whole{plain_logistic(features, labels), {unit_sphere()}};
  std::array<Index, 4> starts{0, 70, 70, 400};
  std::array<Result, 3> results;
};

using ::testing::Each;

TEST_F(Distribute, TheDefaultMethodSolvesTheWholeProblem) {
  EXPECT_THAT(solve_on_ranks({}), Each(""));
  const KktResidual residual = kkt_residual(whole, results[0].x);
  EXPECT_LE(std::max(residual.feasibility, residual.stationarity), 1e-8);
  for (const Result& result : results) {
    EXPECT_EQ(result.status, Status::converged);
    EXPECT_EQ(result.x, results[0].x);
    EXPECT_EQ(result.epochs, results[0].epochs);
  }
}

TEST_F(Distribute, ThePublishedMethodsTakeTheStepsOfOneProcess) {
  for (const Method method :
       {Method::svr_sqp_a, Method::svr_sqp_c, Method::sto_sqp, Method::sto_subgrad_vr}) {
    const Options options{.method = method, .epochs = 4};
    EXPECT_THAT(solve_on_ranks(options), Each(""));
    const Result alone = solve(whole, options);
    EXPECT_LE(distance(results[1].x, alone.x), 1e-9) << to_string(method);
    EXPECT_EQ(results[1].epochs, alone.epochs);
  }
}

TEST_F(Distribute, OneRanksWishToStopStopsAll) {
  const std::atomic<bool> raised = true;
  const std::pair<Change, Status> cases[] = {
      {[&](int, Problem&, Options& options) { options.interrupt = &raised; }, Status::interrupted},
      {[](int, Problem&, Options& options) { options.callback = [](auto&&...) { return Action::stop; }; },
       Status::interrupted},
      {[](int, Problem&, Options& options) { options.time_limit = 1e-9; }, Status::budget_exhausted}};
  for (const Method method : {Method::automatic, Method::sto_sqp}) {
    for (const auto& wish : cases) {
      EXPECT_THAT(solve_on_ranks({.method = method},
                                 [&](int rank, Problem& problem, Options& options) {
                                   if (rank == 1) wish.first(rank, problem, options);
                                 }),
                  Each(""));
      for (const Result& result : results) {
        EXPECT_EQ(result.status, wish.second);
        EXPECT_EQ(result.epochs, results[0].epochs);
        EXPECT_LE(result.epochs, 3);
      }
    }
  }
}

TEST_F(Distribute, OneRanksExceptionReachesAll) {
  const auto failing_term = [](int rank, Problem& problem, Options& /*options*/) {
    if (rank != 2) return;
    problem.objective =
        make_objective(4, 9, [](auto&&...) -> double { throw std::runtime_error("no term"); });
  };
  EXPECT_THAT(solve_on_ranks({}, failing_term), Each("no term"));
  for (const double epochs : {0.0, 100.0}) {  // With no epochs, no sum follows the callback
    const auto failing_callback = [](int rank, Problem& /*problem*/, Options& options) {
      if (rank == 0) options.callback = [](auto&&...) -> Action { throw std::runtime_error("no log"); };
    };
    EXPECT_THAT(solve_on_ranks({.epochs = epochs}, failing_callback), Each("no log"));
  }
}

TEST_F(Distribute, RanksThatDisagreeAreRefused) {
  EXPECT_THAT(solve_on_ranks({}, [](int rank, Problem&, Options& options) { options.seed = rank; }),
              Each(StartsWith("the ranks have reached different iterates")));
  const auto narrower = [](int rank, Problem& problem, Options& /*options*/) {
    if (rank == 1) problem.objective = mean_squared_distance(Matrix::Ones(2, 3));
  };
  EXPECT_THAT(solve_on_ranks({}, narrower),
              Each("the objective's dimension is 3 on rank 1; it must be 4 on all"));
  EXPECT_THAT(solve_on_ranks({}, [](int, Problem& problem, Options&) { problem.objective = nullptr; }),
              Each(StartsWith("the ranks have no terms")));
}

TEST(Sampler, DrawsFromMoreTermsThanItCouldList) {
  constexpr Index terms = 10'000'000'000;
  solver::UniformSampler sampler(terms, 0);
  const Batch batch = sampler.draw(4000);
  std::array<int, 4> quarters{};
  for (const Index term : batch.indices) ++quarters.at(4 * term / terms);
  for (const int count : quarters) EXPECT_NEAR(count, 1000, 140);  // Five standard deviations

  // About 400 of these draws are repeats at first.
  solver::UniformSampler crowded(5'000'000, 0);
  const Batch large = crowded.draw(64'000);
  EXPECT_EQ(std::set(large.indices.begin(), large.indices.end()).size(), 64'000U);
}

}  // namespace
}  // namespace svrsqp::testing
