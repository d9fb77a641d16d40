#include <fmt/format.h>

#include <algorithm>

#include "command.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::HasSubstr;

class Cluster : public Command {
 protected:
  void SetUp() override {
    if (std::string_view(SVRSQP_MPIRUN).empty()) GTEST_SKIP() << "configure with SVRSQP_MPI to run this test";
  }

  Outcome run_on(int ranks, const std::string& arguments) {
    launcher = fmt::format("'{}' -n {}", SVRSQP_MPIRUN, ranks);
    const Outcome outcome = run(arguments);
    launcher.clear();
    return outcome;
  }

  /// Parsing also shows that only one rank printed.
  double objective_on(int ranks, const std::string& arguments, int status = 0) {
    const Outcome outcome = run_on(ranks, "fit --json " + arguments);
    EXPECT_EQ(outcome.status, status) << ranks << " ranks: " << arguments << '\n' << outcome.err;
    return Json::parse(outcome.out).at("objective");
  }

  /// `sort_key` is the arguments of sort(1) that order the rows by their label.
  void expect_on_any_ranks(const std::string& name, int header_lines, const std::string& sort_key,
                           const std::string& flags, double reference) {
    const std::string path = shared_data(name);
    const std::string sort = fmt::format(
        "gzip -dcf '{0}' >plain && (head -n {1} plain && tail -n +{2} plain | LC_ALL=C sort -s {3}) >sorted",
        path, header_lines, header_lines + 1, sort_key);
    ASSERT_EQ(run("--version", sort + " || exit").status, 0);
    const double alone = objective_on(1, fmt::format("'{}' {}", path, flags));
    EXPECT_NEAR(alone, reference, 1e-7);
    for (int ranks = 2; ranks <= 4; ++ranks) {
      EXPECT_NEAR(objective_on(ranks, fmt::format("'{}' {}", path, flags)), alone, 1e-8);
      EXPECT_NEAR(objective_on(ranks, "sorted " + flags), alone, 1e-8);
    }
    // Blank lines fill the shares of the last two ranks.
    ASSERT_EQ(run("--version", "tr -c '\\n' '\\n' <plain >blank && cat blank blank >>plain || exit").status,
              0);
    EXPECT_NEAR(objective_on(4, "plain " + flags), alone, 1e-8);
  }
};

TEST_F(Cluster, UnitNormOnA9a) {
  SVRSQP_REQUIRE_DATA();
  expect_on_any_ranks("a9a", 0, "-k1,1", "--no-intercept --constraint 'sum(coef^2) = 1'", 0.41995754);
}

TEST_F(Cluster, EqualMeansOnTheCensus) {
  SVRSQP_REQUIRE_DATA();
  expect_on_any_ranks("adult.csv", 1, "-t, -k15,15",
                      "--target income --l2 1e-4 --constraint "
                      R"('mean(prediction where sex == "Female") = mean(prediction where sex == "Male")')",
                      0.36019781);
}

TEST_F(Cluster, ClaimCountsThatRiseWithPower) {
  SVRSQP_REQUIRE_DATA();
  expect_on_any_ranks(
      "freMTPL2freq.csv.gz", 1, "-t, -k2,2",
      "--target ClaimNb --loss poisson --exposure Exposure --ignore IDpol --categorical VehPower "
      "--l2 1e-6 --constraint 'increasing(VehPower[*])'",
      0.20903552);
}

TEST_F(Cluster, MoreRanksThanRows) {
  folder.write("two", "1 1:1 2:1\n-1 1:2\n");
  EXPECT_NEAR(objective_on(4, "two --l2 0.1"), converged_fit("two --l2 0.1").at("objective").get<double>(),
              1e-10);
}

TEST_F(Cluster, RankZeroAloneWritesAndARunResumesOnOtherRanks) {
  const std::string flags = "data data --constraint 'sum(coef) = 1' --method svr-sqp-a --tol 0 ";
  const Outcome first =
      run_on(3, "fit " + flags + "--epochs 9 --checkpoint saved --model model --report page");
  EXPECT_EQ(first.status, 1);
  EXPECT_EQ(std::ranges::count_if(lines_of(first.err),
                                  [](const auto& line) { return line.starts_with("Read 240"); }),
            1);
  EXPECT_EQ(lines_of(run_on(2, "predict model data").out).size(), 1 + rows.size());
  EXPECT_NEAR(objective_on(2, flags + "--checkpoint saved --resume", 1), objective_on(1, flags, 1), 1e-12);
}

TEST_F(Cluster, BadInputOnOneRankEndsAllWithItsMessage) {
  folder.write("bad", folder.read("data") + "1 2:x\n");
  const std::pair<const char*, const char*> cases[] = {
      {"fit bad", "bad:121: "},
      {"fit data --model absent/model", "absent/model: cannot write"},
      {"fit -", "standard input (-) reaches rank 0 alone"},
      {"fit data --epochs many", "--epochs"}};
  for (const auto& [arguments, text] : cases) {
    const Outcome outcome = run_on(3, arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(text));
    EXPECT_EQ(outcome.err.find("svrsqp: error"), outcome.err.rfind("svrsqp: error")) << outcome.err;
  }
}

}  // namespace
}  // namespace svrsqp::testing
