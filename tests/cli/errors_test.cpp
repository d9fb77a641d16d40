#include "command.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST_F(Command, RefusesBadUsage) {
  expect_refusal("", "a command is required");
  expect_refusal("fits data", "'fits'");
  expect_refusal("fit", "DATA");
  expect_refusal("fit data --epoch 3", "'--epoch'");
  expect_refusal("fit data --constraint", "--constraint");
  expect_refusal("fit data --equalities data --equalities data", "--equalities is given twice");
  expect_refusal("fit - --start -", "standard input");
}

TEST_F(Command, NamesTheFlagWithABadValue) {
  for (const std::string flag :
       {"--batch-size", "--method", "--tol", "--seed", "--l2", "--features", "--loss"}) {
    for (const char* value : {" -1", " nan", " 1x", " ''"}) {
      expect_refusal(std::string("fit data ").append(flag).append(value), "error: " + flag);
    }
  }
}

TEST_F(Command, NamesThePlaceInABadFile) {
  folder.write("broken", "1 1:2\n-1 3:\n");
  folder.write("rules", "x1 = 0\nx2 = (\n");
  folder.write("rows.csv", "1,2,3,4\n1,2\n");
  folder.write("start", "1 2\n");
  expect_refusal("fit data absent", "absent: ");
  expect_refusal("fit data --equalities absent", "absent: ");
  expect_refusal("fit broken", "broken:2");
  expect_refusal("fit data --constraints rules", "rules:2");
  expect_refusal("fit data --equalities rows.csv", "rows.csv:2");
  expect_refusal("fit data --start start", "--start");
}

TEST_F(Command, RefusesABadConstraint) {
  expect_refusal("fit data --constraint 'x9 = 1'", "x9");
  expect_refusal("fit data --constraint 'sum(coef = 1'", "sum(coef = 1");
}

TEST_F(Command, ChecksTheOutputPathBeforeReading) {
  folder.write("broken", "1 3:\n");
  expect_refusal("fit broken --trace absent/trace.csv", "absent/trace.csv: cannot write");
  expect_refusal("fit broken --trace .", ".: cannot write");
}

TEST_F(Command, NeverOverwritesAnInput) {
  const std::string data = folder.read("data");
  folder.write("rules", "x1 = 0\n");
  std::filesystem::create_symlink("data", folder.path("alias"));
  for (const std::string arguments : {"data --trace ./data", "data --trace alias", "- --trace data <data",
                                      "data --constraints rules --trace rules"}) {
    expect_refusal("fit " + arguments, "would overwrite the input");
  }
  EXPECT_EQ(folder.read("data"), data);
}

TEST_F(Command, KeepsTheOldTraceWhenTheRunOrTheWriteFails) {
  folder.write("trace.csv", "old");
  expect_refusal("fit data --constraint 'x9 = 1' --trace trace.csv", "x9");

  const Outcome outcome =
      run("fit data --quiet --method sto-sqp --epochs 100 --trace trace.csv", "ulimit -f 2");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("trace.csv: cannot write"));
  EXPECT_THAT(outcome.out, HasSubstr("Status"));
  EXPECT_EQ(folder.read("trace.csv"), "old");
  EXPECT_THAT(folder.names(), ElementsAre("data", "stderr", "stdout", "trace.csv"));
}

TEST_F(Command, ReportsAFailedWriteToStandardOutput) {
  expect_refusal("fit data --quiet >/dev/full", "standard output: cannot write");
  expect_refusal("--version >/dev/full", "standard output: cannot write");
}

TEST_F(Command, ReportsRunningOutOfMemory) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "AddressSanitizer cannot start under a memory limit";
#endif
  const Outcome outcome = run("fit data --threads 1 --features 10000000", "ulimit -v 100000");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("out of memory"));
}

}  // namespace
}  // namespace svrsqp::testing
