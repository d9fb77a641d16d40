#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace svrsqp::data {

struct SampleRow {
  std::size_t first_line = 0;  ///< In the preview
  std::size_t end_line = 0;
  std::vector<std::string> cells{};
  bool well_formed = true;

  bool is_comment() const { return cells.front().starts_with('#'); }
  std::size_t filled() const;
  std::size_t numbers() const;
  std::size_t matches(std::span<const std::string> sorted_names) const;
};

/// A table's first rows that are not empty, as one separator splits them.
struct Sample {
  char separator = ',';
  std::vector<SampleRow> rows{};
  std::size_t width = 1;  ///< The commonest number of cells
};

/// Without a `separator`, it takes the one that reveals the most of the names that the header should have,
/// and then the one that gives the most rows of equal width.
Sample sample_table(std::span<const std::string_view> lines, std::optional<char> separator,
                    std::span<const std::string> sorted_names);

}  // namespace svrsqp::data
