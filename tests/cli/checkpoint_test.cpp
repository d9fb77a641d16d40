#include <fmt/format.h>

#include <chrono>
#include <csignal>
#include <random>
#include <thread>

#include "command.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::HasSubstr;

class Checkpoint : public Command {
 protected:
  /// Without what a clock decides.
  Json answer(const std::string& arguments) {
    const Outcome outcome = run("fit data --json " + arguments);
    EXPECT_LE(outcome.status, 1) << outcome.err;
    Json json = Json::parse(outcome.out);
    json.erase("seconds");
    json.erase("warnings");
    return json;
  }

  void copy_fixture(const std::string& name) {
    std::filesystem::copy(std::filesystem::path(SVRSQP_FIXTURES) / name, folder.path("saved"),
                          std::filesystem::copy_options::overwrite_existing);
  }

  const std::string sphere = " --constraint 'sum(coef^2) = 1' ";
};

TEST_F(Checkpoint, APublishedMethodResumesToTheSameBits) {
  for (const char* method : {"svr-sqp-a", "svr-sqp-c", "sto-sqp", "sto-subgrad-vr"}) {
    const std::string flags = sphere + "--method " + method;
    answer(flags + " --epochs 7.3 --checkpoint saved");
    EXPECT_EQ(answer(flags + " --checkpoint saved --resume --trace resumed"),
              answer(flags + " --trace whole"));
    EXPECT_EQ(lines_of(folder.read("resumed")).size(), lines_of(folder.read("whole")).size()) << method;
  }
}

TEST_F(Checkpoint, TheDefaultMethodResumesToTheSameAnswer) {
  for (const std::string& flags : {sphere, std::string(" --loss huber --huber-threshold 0.001 --l1 1e-5 ")}) {
    const Json whole = answer(flags);
    for (const int epochs : {1, 3, 1000}) {
      const double spent =
          answer(fmt::format("{} --epochs {} --checkpoint saved", flags, epochs)).at("epochs");
      const Json resumed = answer(flags + "--checkpoint saved --resume");
      EXPECT_EQ(resumed.at("status"), "converged");
      EXPECT_NEAR(resumed.at("objective").get<double>(), whole.at("objective").get<double>(), 1e-10);
      EXPECT_GE(resumed.at("epochs").get<double>(), spent - 1);
      EXPECT_LE(resumed.at("epochs").get<double>(), 2 * whole.at("epochs").get<double>());
    }
  }
}

// The moments are spread over however long a run takes here; what is expected does not depend on them.
TEST_F(Checkpoint, ARunThatIsKilledAtAnyMomentResumes) {
  const std::string flags =
      sphere + "--method svr-sqp-a --tol 0 --epochs 100 --checkpoint saved --model model";
  const auto began = std::chrono::steady_clock::now();
  const Json whole = answer(flags);
  const auto duration = std::chrono::steady_clock::now() - began;
  const std::string model = folder.read("model");
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    std::filesystem::remove(folder.path("saved"));
    start("fit data" + flags);
    std::this_thread::sleep_for(std::uniform_real_distribution()(random) * duration);
    send(SIGKILL);
    finish();
    EXPECT_EQ(folder.read("model"), model);
    EXPECT_EQ(answer(flags + " --resume"), whole) << "trial " << trial;
  }
}

TEST_F(Checkpoint, WithoutAFileResumingStartsAndSaysSo) {
  EXPECT_THAT(converged_fit("data --checkpoint saved --resume").at("warnings").dump(),
              HasSubstr("saved did not exist yet"));
  expect_refusal("fit data --resume", "--resume needs --checkpoint");
  expect_refusal("fit data --checkpoint data", "would overwrite the input");
  converged_fit("data --model model");
  expect_refusal("fit data --checkpoint saved --start model --model model", "would overwrite the input");
}

TEST_F(Checkpoint, OfAnotherFitIsRefusedAndKept) {
  answer(sphere + "--l2 0.5 --epochs 2 --checkpoint saved");
  const std::string saved = folder.read("saved");
  std::string other = folder.read("data");
  other[other.size() - 5] ^= 1;
  folder.write("other", other);
  const std::pair<std::string, const char*> cases[] = {
      {"data --l2 0.25" + sphere, "other options: l2 was '0.5', and is now '0.25'"},
      {"data --l2 0.5", "constraint 1 was 'sum(coef^2) = 1', and is now not set"},
      {"data --l2 0.5 --seed 1" + sphere, "seed was not set"},
      {"data --l2 0.5 --method sto-sqp" + sphere, "method was not set"},
      {"data --l2 0.5 --no-intercept" + sphere, "intercept was fitted, and is now 'none'"},
      {"data --l2 0.5 --positive -1" + sphere, "other data"},
      {"other --l2 0.5" + sphere, "other data"}};
  for (const auto& [arguments, text] : cases)
    expect_refusal("fit --checkpoint saved --resume " + arguments, text);
  EXPECT_EQ(folder.read("saved"), saved);
}

TEST_F(Checkpoint, ThatIsDamagedIsRefused) {
  answer("--checkpoint saved");
  const std::string saved = folder.read("saved");
  const std::size_t digit = saved.find("\"x\":[") + 9;
  const std::pair<std::string, const char*> cases[] = {
      {saved.substr(0, saved.size() / 2), "truncated or damaged"},
      {std::string(saved).replace(digit, 1, 1, static_cast<char>(saved[digit] ^ 1)), "truncated or damaged"},
      {std::string(saved).replace(saved.find(":1,"), 3, ":2,"), "format_version is 2, which is newer"},
      {"", "the file is empty"},
      {folder.read("data"), "this is not a checkpoint"}};
  for (const auto& [contents, text] : cases) {
    folder.write("saved", contents);
    expect_refusal("fit data --checkpoint saved --resume", text);
  }
}

TEST_F(Checkpoint, AFullDiskLeavesTheLastOneWholeAndLosesNoResult) {
  const std::string flags = sphere + "--method svr-sqp-a --tol 0 --epochs 100 --checkpoint saved";
  const Outcome outcome =
      run("fit data --json --quiet" + flags, "ulimit -f 8");  // The log soon outgrows this
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("warning: saved: cannot write"));
  EXPECT_EQ(folder.names(), (std::set<std::string>{"data", "saved", "stderr", "stdout"}));
  EXPECT_EQ(answer(flags + " --resume").at("coefficients"), Json::parse(outcome.out).at("coefficients"));
}

TEST_F(Checkpoint, OfVersionOneResumes) {
  folder.write("data", "1 1:1 2:0.5\n-1 1:2 2:-1\n1 1:-1 2:3\n-1 1:0.25 2:1\n1 1:4\n-1 2:-2\n");
  for (const char* method : {"auto", "svr-sqp-a"}) {
    const std::string flags = sphere + "--l2 0.125 --epochs 100 --method " + method;
    copy_fixture(fmt::format("checkpoint_v1_{}.json", method));
    const Json resumed = answer(flags + " --checkpoint saved --resume");
    const Json whole = answer(flags);
    EXPECT_EQ(resumed.at("status"), whole.at("status"));
    EXPECT_NEAR(resumed.at("objective").get<double>(), whole.at("objective").get<double>(), 1e-9);
  }
}

// Release 0.1 ordered bands by their text, with NA last.
TEST_F(Checkpoint, OfVersionOneResumesThoughItsLevelsHadAnotherOrder) {
  const std::string bands = "g,y\n5-9,3\n5-9,4\n10-14,1\n10-14,2\n15-19,5\n15-19,9\n";
  const std::string flags = "--target y --loss poisson --drop-first --constraint 'increasing(g[*])' ";
  for (const auto& [name, table] : {std::pair{"bands", bands}, {"missing", bands + ",0\n"}}) {
    folder.write("data", table);
    copy_fixture(fmt::format("checkpoint_v1_{}.json", name));
    const Json unmoved = answer(flags + "--checkpoint saved --resume --epochs 0");
    EXPECT_LE(unmoved.at("coefficients").at("g[5-9]").get<double>(), 0);  // The base level is 10-14
    const Json resumed = answer(flags + "--checkpoint saved --resume");
    EXPECT_EQ(resumed.at("status"), "converged");
    EXPECT_NEAR(resumed.at("intercept").get<double>(), std::log(2.5), 1e-6);
  }
}

}  // namespace
}  // namespace svrsqp::testing
