#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <stdexcept>
#include <string>

namespace svrsqp::testing {

using ::testing::HasSubstr;
using ::testing::StartsWith;

/// The message of the error that `action` should throw.
template <class Error = std::invalid_argument>
std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace svrsqp::testing
