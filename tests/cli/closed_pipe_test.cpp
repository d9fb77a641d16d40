#include <csignal>

#include "command.hpp"

namespace svrsqp::testing {
namespace {

// Leaves descriptor 4 as the writing end of a pipe that has no reader.
constexpr const char* close_pipe = "mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; rm -f pipe model trace page saved";

TEST_F(Command, AClosedPipeLosesNoFile) {
  const std::pair<std::string, int> cases[] = {{"--trace trace 2>&4", 0},
                                               {"--trace trace >&4", -SIGPIPE},
                                               {"--trace trace --json >&4 2>&4", -SIGPIPE},
                                               {"--trace - >&4", -SIGPIPE}};
  const Json expected = converged_fit("data").at("coefficients");
  for (const auto& [flags, status] : cases) {
    SCOPED_TRACE(flags);
    const Outcome outcome =
        run("fit data --model model --report page --checkpoint saved " + flags, close_pipe);
    EXPECT_EQ(outcome.status, status);
    EXPECT_THAT(outcome.err, ::testing::Not(::testing::HasSubstr("error")));
    EXPECT_NEAR(Json::parse(folder.read("model")).at("coefficients").at("x1").get<double>(),
                expected.at("x1").get<double>(), 1e-8);
    EXPECT_THAT(folder.read("page"), ::testing::EndsWith("</html>\n"));
    EXPECT_EQ(folder.read("trace").empty(), flags.starts_with("--trace -"));
    EXPECT_FALSE(folder.read("saved").empty());
  }
}

TEST_F(Command, AClosedPipeHidesNoOtherFailure) {
  const Outcome outcome = run("fit data --quiet --model - --report /dev/full >&4", close_pipe);
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, ::testing::HasSubstr("/dev/full: cannot write"));
}

TEST_F(Command, PredictAndConvertOutliveAClosedStandardError) {
  converged_fit("data --model fitted");
  EXPECT_EQ(run("predict fitted data --output out 2>&4", close_pipe).status, 0);
  EXPECT_EQ(lines_of(folder.read("out")).size(), 1 + rows.size());
  EXPECT_EQ(run("convert data converted 2>&4", close_pipe).status, 0);
  EXPECT_EQ(run("predict fitted data >&4", close_pipe).status, -SIGPIPE);
}

}  // namespace
}  // namespace svrsqp::testing
