#include <fcntl.h>
#include <sys/stat.h>

#include <chrono>
#include <csignal>
#include <thread>

#include "command.hpp"

namespace svrsqp::testing {
namespace {

// Sto-SQP's steps stay noisy, so only a signal ends this run.
constexpr const char* endless_fit = "fit data --method sto-sqp --epochs 1e9 --time-limit 120";

class Interrupt : public Command {
 protected:
  /// The table's header shows that the solve has begun.
  bool solve_begins() const {
    for (int attempt = 0; attempt < 6000; ++attempt) {
      if (folder.read("stderr").find("stationarity") != std::string::npos) return true;
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return false;
  }

  void expect_best_point_after(int signal) {
    start(std::string(endless_fit) + " --json --trace trace.csv");
    ASSERT_TRUE(solve_begins());
    send(signal);
    const Outcome outcome = finish();
    EXPECT_EQ(outcome.status, 130);
    const Json json = Json::parse(outcome.out);
    EXPECT_EQ(json.at("status"), "interrupted");
    EXPECT_TRUE(json.at("objective").is_number());
    EXPECT_TRUE(json.at("coefficients").at("x3").is_number());
    EXPECT_GE(lines_of(folder.read("trace.csv")).size(), 2U);
  }
};

TEST_F(Interrupt, CtrlCPrintsTheBestPoint) { expect_best_point_after(SIGINT); }

TEST_F(Interrupt, TerminationPrintsTheBestPoint) { expect_best_point_after(SIGTERM); }

TEST_F(Interrupt, EndsAReadThatIsBlockedOnAPipe) {
  ASSERT_EQ(::mkfifo(folder.path("pipe").c_str(), 0600), 0);
  start("fit pipe");
  const int writer = ::open(folder.path("pipe").c_str(), O_WRONLY);  // Returns once the command opens it
  send(SIGINT);
  const Outcome outcome = finish();
  ::close(writer);
  EXPECT_EQ(outcome.status, 130);
  EXPECT_EQ(outcome.out, "");
  EXPECT_EQ(outcome.err, "svrsqp: interrupted\n");
}

TEST_F(Interrupt, ASecondCtrlCKills) {
  // The trace's pipe has no reader, so the command cannot finish by itself.
  ASSERT_EQ(::mkfifo(folder.path("pipe").c_str(), 0600), 0);
  start(std::string(endless_fit) + " --trace pipe");
  ASSERT_TRUE(solve_begins());
  const std::jthread impatient_user([this](const std::stop_token& done) {
    for (; !done.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(100))) send(SIGINT);
  });
  EXPECT_EQ(finish().status, -SIGINT);
}

}  // namespace
}  // namespace svrsqp::testing
