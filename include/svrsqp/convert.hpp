#pragma once

#include <cstdint>
#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

namespace svrsqp {

struct ConversionSummary {
  Index rows = 0;
  Index columns = 0;       ///< A table's own, or the features of LIBSVM rows
  std::int64_t bytes = 0;  ///< Of the output
  std::vector<std::string> warnings{};
};

/// Writes tables or LIBSVM files as one binary file, in bounded memory. It appears whole or not at all.
///
/// Every column of a table is kept, so its roles can be left until it is read. Roles that are given here stay
/// in force. Throws InputError as `read_dataset` does, and std::system_error if writing fails.
SVRSQP_API ConversionSummary convert(const std::vector<std::string>& paths, const std::string& output,
                                     const ReadOptions& options = {});

}  // namespace svrsqp
