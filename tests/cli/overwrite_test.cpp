#include <fmt/format.h>

#include "command.hpp"

namespace svrsqp::testing {
namespace {

TEST_F(Command, NoOutputReplacesDataAndItSaysSoBeforeReading) {
  folder.write("broken", "1 3:\n");
  folder.write("table", "a,y\n1,2\n");
  ASSERT_EQ(run("convert data converted", "gzip -k table data").status, 0);
  ASSERT_EQ(run("--version", "gzip -k converted; ln -s table link").status, 0);
  for (const char* name : {"table", "table.gz", "data", "data.gz", "converted", "converted.gz", "link"}) {
    const std::string before = folder.read(name);
    for (const char* output : {"model", "report", "checkpoint", "trace"}) {
      expect_refusal(fmt::format("fit broken --{} {}", output, name),
                     fmt::format("{}: this is not a {}, and looks like data", name, output));
    }
    EXPECT_EQ(folder.read(name), before);
  }
}

TEST_F(Command, OutputsReplaceEarlierOnes) {
  folder.write("model", "");
  converged_fit("data --model model --report page --checkpoint saved --trace trace");
  converged_fit("data --model page --report saved --checkpoint model --trace trace");
  EXPECT_EQ(Json::parse(folder.read("page")).at("format"), "svrsqp model");
  converged_fit("data --model /dev/null --report /dev/null --trace page");
  expect_refusal("fit data --model trace", "looks like data");
}

TEST_F(Command, AModelReplacesItsStartingValuesAndIsAppendedToAStream) {
  folder.write("start", "1\n2\n3\n");
  converged_fit("data --start start --model ./start");
  EXPECT_EQ(Json::parse(folder.read("start")).at("format"), "svrsqp model");
  folder.write("log", "a,b\n1,2\n");
  EXPECT_EQ(run("fit data --model - >>log").status, 0);
  EXPECT_THAT(folder.read("log"), ::testing::StartsWith("a,b\n1,2\n{"));
}

}  // namespace
}  // namespace svrsqp::testing
