#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>

// Skips the test, visibly, unless SVRSQP_DATA names the folder of public data sets.
#define SVRSQP_REQUIRE_DATA() \
  if (!svrsqp::testing::has_shared_data()) GTEST_SKIP() << "set SVRSQP_DATA to run this test"

namespace svrsqp::testing {

inline bool has_shared_data() {
  const char* folder = std::getenv("SVRSQP_DATA");
  return folder != nullptr && *folder != '\0';
}

inline std::string shared_data(const std::string& name) {
  const char* folder = std::getenv("SVRSQP_DATA");
  return std::string(folder == nullptr ? "." : folder) + "/" + name;
}

}  // namespace svrsqp::testing
