// Problems with published or independently computed answers.

#include <fstream>

#include "checks.hpp"
#include "hock_schittkowski.hpp"
#include "neural_ode.hpp"
#include "support/scratch_folder.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

TEST(Reference, SmallProblemsReachTheirKnownOptima) {
  for (const auto& [name, problem, optimum] : hock_schittkowski()) {
    SCOPED_TRACE(name);
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved(problem, result));
    if (name == "HS47") {
      EXPECT_LE(result.objective, optimum + 1e-7);
    } else {
      EXPECT_NEAR(result.objective, optimum, 1e-7 + 1e-8 * result.multipliers.lpNorm<1>());
    }
  }
}

// The values are those of SciPy's SLSQP, run to its limit.
TEST(Reference, PublicDataSetsMatchAnotherSolver) {
  SVRSQP_REQUIRE_DATA();
  for (const auto& [file, constraint, objective] : {std::tuple{"a9a", "sum(coef^2) = 1", 0.41995754},
                                                    {"w8a", "sum(coef^2) = 1", 0.36941441},
                                                    {"heart", "sum(coef) = 1", 0.37303148},
                                                    {"australian", "sum(coef) = 1", 0.33593410}}) {
    const Dataset data = read_dataset({shared_data(file)});
    const ModelSpec model{.intercept = false, .constraints = {constraint}};
    const Result result = fit(data, model).result;
    EXPECT_TRUE(is_solved(make_problem(data, model), result)) << file;
    EXPECT_NEAR(result.objective, objective, 1e-7) << file;
  }
}

Dataset first_rows(const std::string& file, int rows) {
  std::ifstream input(shared_data(file));
  std::string text;
  for (std::string line; rows > 0 && std::getline(input, line); --rows) text += line + '\n';
  const ScratchFolder folder;
  folder.write(file, text);
  return read_dataset({folder.path(file)});
}

TEST(Reference, NineteenOfThePapersTwentyProblemsConvergeInThirtyEpochs) {
  SVRSQP_REQUIRE_DATA();
  std::vector<std::pair<std::string, Dataset>> sets{
      {"australian", first_rows("australian_scale", 621)},
      {"mushrooms", first_rows("mushrooms", 5500)},
      {"splice", read_dataset({shared_data("splice"), shared_data("splice.t")})}};
  for (const char* file :
       {"a9a", "heart", "ijcnn1.tr", "ionosphere_scale", "phishing", "sonar_scale", "w8a"}) {
    sets.emplace_back(file, read_dataset({shared_data(file)}));
  }

  RandomData random(0);
  std::vector<std::string> misses;
  for (const auto& [name, data] : sets) {
    const ModelSpec linear{.intercept = false,
                           .equalities = {random.matrix(10, data.columns()), random.vector(10)}};
    const ModelSpec sphere{.intercept = false, .constraints = {"sum(coef^2) = 1"}};
    for (const ModelSpec& model : {linear, sphere}) {
      const auto solved = is_solved(make_problem(data, model), fit(data, model, {.epochs = 30}).result);
      if (!solved)
        misses.push_back(name + (model.constraints.empty() ? ", linear: " : ", sphere: ") + solved.message());
    }
  }
  EXPECT_LE(misses.size(), 1) << ::testing::PrintToString(misses);
}

TEST(Reference, TheNetworkEndsBetterThanWithThePublishedMethod) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const Problem problem = neural_ode::make_problem(seed);
    const auto after_training = [&](Method method) {
      return kkt_residual(problem, solve(problem, {.method = method, .epochs = 30, .seed = seed}).x);
    };
    const KktResidual automatic = after_training(Method::automatic);
    const KktResidual published = after_training(Method::svr_sqp_a);
    EXPECT_LE(automatic.feasibility, published.feasibility) << "seed " << seed;
    EXPECT_LT(automatic.objective, published.objective) << "seed " << seed;
  }
}

}  // namespace
}  // namespace svrsqp::testing
