#pragma once

#include <span>
#include <string>
#include <svrsqp/dataset.hpp>

#include "data/table/sample.hpp"

namespace svrsqp::data {

struct TableStart {
  std::size_t row = 0;  ///< In the sample. The rows above it are a title
  bool is_header = false;
};

/// The sample must have a row.
TableStart find_start(const Sample& sample, const FileFormat& format,
                      std::span<const std::string> sorted_names);

}  // namespace svrsqp::data
