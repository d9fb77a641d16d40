#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <svrsqp/dataset.hpp>
#include <svrsqp/error.hpp>
#include <vector>

#include "data/storage.hpp"

namespace svrsqp::testing {

using Layout = Dataset::Storage::Layout;
using Rows = std::vector<std::vector<double>>;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

/// Runs a test in a folder of its own, so that messages hold short file names.
class FileTest : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_NE(::mkdtemp(folder_.data()), nullptr);
    std::filesystem::current_path(folder_);
  }
  void TearDown() override {
    std::filesystem::current_path(previous_);
    std::filesystem::remove_all(folder_);
  }

  static std::string file(std::string_view content, const std::string& name = "f") {
    std::filesystem::remove(name);
    std::ofstream(name, std::ios::binary) << content;
    return name;
  }

  /// The message of the error that `action` should throw.
  template <typename Error = InputError, typename Action>
  static std::string error_of(Action action) {
    try {
      action();
    } catch (const Error& error) {
      return error.what();
    }
    return "no error";
  }

  static std::string read_error(std::string_view content, const ReadOptions& options = {}) {
    return error_of([&] { read_dataset({file(content)}, options); });
  }

 private:
  std::filesystem::path previous_ = std::filesystem::current_path();
  std::string folder_ = std::filesystem::temp_directory_path() / "svrsqp-XXXXXX";
};

/// Each row's target followed by all its features, whatever the layout.
inline Rows rows_of(const Dataset& data) {
  const Dataset::Storage& storage = data.storage();
  Rows rows(data.rows(), std::vector<double>(data.columns() + 1));
  for (Index i = 0; i < data.rows(); ++i) {
    rows[i][0] = data.targets()[i];
    if (storage.layout == Layout::dense) {
      for (Index j = 0; j < data.columns(); ++j)
        rows[i][j + 1] = storage.rows.values[(i * data.columns()) + j];
      continue;
    }
    for (auto k = storage.rows.starts[i]; k < storage.rows.starts[i + 1]; ++k) {
      rows[i].at(storage.rows.indices[k] + 1) =
          storage.layout == Layout::pattern ? storage.pattern_value : storage.rows.values[k];
    }
  }
  return rows;
}

inline std::string names_of(const Dataset& data) {
  std::string names = data.names()[0];
  for (Index j = 1; j < data.columns(); ++j) names.append(" ").append(data.names()[j]);
  return names;
}

inline std::vector<double> list_of(const Vector& vector) {
  return {vector.data(), vector.data() + vector.size()};
}

inline std::string repeated(std::string_view text, int times) {
  std::string result;
  for (int i = 0; i < times; ++i) result += text;
  return result;
}

inline std::string utf16(std::u16string_view text, bool big_endian = false) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

}  // namespace svrsqp::testing
