#include "command.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <cmath>
#include <csignal>

namespace svrsqp::testing {

Command::Command() {
  std::string text;
  for (int i = 0; i < 120; ++i) {
    const std::array<double, 3> a{std::sin(i), std::cos(2.3 * i), std::sin(0.7 * i + 1)};
    const double noise = 2 * std::sin(5.1 * i);
    rows.push_back({2 * a[0] - a[1] + a[2] + noise > 0.3 ? 1.0 : -1.0, a});
    text += fmt::format("{} 1:{} 2:{} 3:{}\n", rows.back().label, a[0], a[1], a[2]);
  }
  folder.write("data", text);
}

Command::~Command() {
  if (child_ <= 0) return;
  send(SIGKILL);
  ::waitpid(child_, nullptr, 0);
}

void Command::start(const std::string& arguments, const std::string& before) {
  const std::string script =
      fmt::format("cd '{}' || exit\nexec </dev/null >stdout 2>stderr\n{}\nexec {} '{}' {}", folder.path("."),
                  before, launcher, SVRSQP_COMMAND, arguments);
  child_ = ::fork();
  if (child_ < 0) throw std::system_error(errno, std::generic_category(), "fork");
  if (child_ == 0) {
    ::execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
    ::_exit(127);
  }
}

void Command::send(int signal) const {
  if (const pid_t child = child_; child > 0) ::kill(child, signal);
}

Outcome Command::finish() {
  int status = 0;
  ::waitpid(child_, &status, 0);
  child_ = 0;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), folder.read("stdout"),
          folder.read("stderr")};
}

Outcome Command::run(const std::string& arguments, const std::string& before) {
  start(arguments, before);
  return finish();
}

Json Command::converged_fit(const std::string& arguments) {
  const Outcome outcome = run("fit --json --epochs 5000 " + arguments);
  EXPECT_EQ(outcome.status, 0) << arguments << '\n' << outcome.err << outcome.out;
  return Json::parse(outcome.out);
}

void Command::expect_refusal(const std::string& arguments, const std::string& text) {
  SCOPED_TRACE("svrsqp " + arguments);
  const Outcome outcome = run(arguments);
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.err, ::testing::StartsWith("svrsqp: error: "));
  EXPECT_THAT(outcome.err, ::testing::HasSubstr(text));
  EXPECT_EQ(outcome.err.find("\nsvrsqp:"), std::string::npos) << outcome.err;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

}  // namespace svrsqp::testing
