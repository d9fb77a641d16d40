#pragma once

#include <gmock/gmock.h>
#include <sys/types.h>

#include <array>
#include <atomic>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "support/scratch_folder.hpp"

namespace svrsqp::testing {

using Json = nlohmann::ordered_json;

struct Outcome {
  int status = -1;  ///< The exit status, or minus the signal that killed the process
  std::string out;
  std::string err;
};

/// Runs the built command in a folder of its own, which holds `rows` as the LIBSVM file `data`.
class Command : public ::testing::Test {
 protected:
  struct Row {
    double label;
    std::array<double, 3> features;
  };

  Command();
  ~Command() override;

  /// `arguments` is shell text, and may redirect. `before` is shell text to run first.
  void start(const std::string& arguments, const std::string& before = "");
  void send(int signal) const;
  Outcome finish();
  Outcome run(const std::string& arguments, const std::string& before = "");

  /// The JSON of `svrsqp fit`, which must converge.
  Json converged_fit(const std::string& arguments);

  /// Expects exit status 2, no result, and one message with this text.
  void expect_refusal(const std::string& arguments, const std::string& text);

  std::string launcher;  ///< Shell text that stands before the command, such as mpirun
  ScratchFolder folder;
  std::vector<Row> rows;

 private:
  std::atomic<pid_t> child_ = 0;
};

std::vector<std::string> lines_of(const std::string& text);

}  // namespace svrsqp::testing
