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

  /// Each rank first runs `before`, which is shell text without single quotes, and has its number in $rank.
  Outcome run_on(int ranks, const std::string& arguments, const std::string& before = "") {
    launcher = fmt::format("'{}' -n {}", SVRSQP_MPIRUN, ranks);
    if (!before.empty()) {
      launcher +=
          fmt::format(R"( sh -c 'rank=${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}}; {}; exec "$@"' sh)", before);
    }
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

TEST_F(Cluster, RanksWithDifferentFilesAreRefused) {
  std::string many_rows;
  while (many_rows.size() < 600'000) many_rows += folder.read("data");
  const std::string flags = " --constraints rules --equalities equalities --start start --model ../model";
  const auto write_files = [&](const std::string& rank, const std::string& changed) {
    const auto digit = [&](const char* name) { return name == changed ? "2" : "1"; };
    std::filesystem::create_directory(folder.path(rank));
    folder.write(rank + "/rows", fmt::format("{0}1 1:{1}\n{0}", many_rows, digit("rows")));
    folder.write(rank + "/rules", fmt::format("x1 <= {}\n", digit("rules")));
    folder.write(rank + "/equalities", fmt::format("1,1,1,{}\n", digit("equalities")));
    folder.write(rank + "/start", fmt::format("0 0 {}\n", digit("start")));
    folder.write("text", fmt::format("1 1:0.{}\n{}", digit("converted"), many_rows));
    ASSERT_EQ(run("convert text " + rank + "/converted").status, 0);
  };
  write_files("0", "");
  for (const std::string name : {"rows", "converted", "rules", "equalities", "start"}) {
    write_files("1", name);
    const Outcome outcome =
        run_on(2, (name == "converted" ? "fit converted" : "fit rows") + flags, "cd $rank");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(name + ": the file of rank 1 differs from that of rank 0"));
    EXPECT_FALSE(folder.names().contains("model"));
  }
  write_files("1", "");
  for (const std::string arguments : {"fit rows", "fit converted"})
    EXPECT_EQ(run_on(2, arguments + flags, "cd $rank").status, 0);
}

TEST_F(Cluster, RanksWithDifferentArgumentsAreRefused) {
  for (const char* before :
       {R"(set -- "$@" --l2 $rank)", R"(case $rank in 0) set -- "$@" a b;; *) set -- "$@" "a b";; esac)"}) {
    const Outcome outcome = run_on(2, "fit data", before);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, ::testing::ContainsRegex("rank 1 has the arguments .* --no-mpi"));
  }
}

TEST_F(Cluster, IndependentJobsEachFitTheirOwnModel) {
  ASSERT_EQ(run_on(2, "fit data --no-mpi --quiet", R"(set -- "$@" --l2 1$rank --model model$rank)").status,
            0);
  for (const std::string rank : {"0", "1"}) {
    EXPECT_NEAR(Json::parse(folder.read("model" + rank)).at("coefficients").at("x1").get<double>(),
                converged_fit("data --l2 1" + rank).at("coefficients").at("x1").get<double>(), 1e-10);
  }
}

TEST_F(Cluster, ALauncherOfAnotherSizeIsRefused) {
  for (const int ranks : {1, 2}) {
    const Outcome outcome = run_on(ranks, "fit data", "export OMPI_COMM_WORLD_SIZE=3");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(fmt::format("launcher started 3 processes, but MPI found {}", ranks)));
  }
}

// These hold in a build without MPI too.
TEST_F(Command, NeedsNoMpiForOneTaskOrForIndependentJobs) {
  for (const std::string variables :
       {"PMIX_RANK=0 SLURM_STEP_NUM_TASKS=1 SLURM_NTASKS=8", "PMIX_RANK=0 SLURM_NTASKS=1", "PMI_SIZE=1",
        "OMPI_COMM_WORLD_SIZE=1 PMIX_RANK=0", "SLURM_NTASKS=8"}) {
    EXPECT_EQ(run("fit data", "export " + variables).status, 0) << variables;
  }
  for (const char* arguments : {"--no-mpi --version", "fit --no-mpi data --model model",
                                "predict model data --no-mpi", "--no-mpi convert data converted"}) {
    EXPECT_EQ(run(arguments, "export PMI_SIZE=4").status, 0) << arguments;
  }
}

}  // namespace
}  // namespace svrsqp::testing
