#include <fmt/format.h>

#include <charconv>
#include <svrsqp/column_names.hpp>
#include <svrsqp/error.hpp>
#include <unordered_map>

#include "data/text.hpp"

namespace svrsqp {

struct ColumnNames::Table {
  std::vector<std::string> names;
  std::unordered_map<std::string_view, std::ptrdiff_t> columns;  // Its keys point into `names`
};

ColumnNames::ColumnNames(std::vector<std::string> names) : count_(std::ssize(names)) {
  auto table = std::make_shared<Table>();
  table->names = std::move(names);
  table->columns.reserve(table->names.size());
  for (std::ptrdiff_t column = 0; column < count_; ++column) {
    const auto [found, is_new] = table->columns.emplace(table->names[column], column);
    if (!is_new) {
      throw InputError(fmt::format("columns {} and {} are both named {}", found->second + 1, column + 1,
                                   data::excerpt(found->first)));
    }
  }
  table_ = std::move(table);
}

ColumnNames ColumnNames::numbered(std::ptrdiff_t count, int first) {
  if (count < 0) throw std::invalid_argument(fmt::format("count is {}, but must not be negative", count));
  if (first != 0 && first != 1)
    throw std::invalid_argument(fmt::format("first is {}, but must be 0 or 1", first));
  ColumnNames names;
  names.count_ = count;
  names.first_ = first;
  return names;
}

std::string ColumnNames::operator[](std::ptrdiff_t column) const {
  if (column < 0 || column >= count_) {
    throw std::invalid_argument(fmt::format("column is {}, but must be from 0 to {}", column, count_ - 1));
  }
  return table_ ? table_->names[column] : fmt::format("x{}", column + first_);
}

std::optional<std::ptrdiff_t> ColumnNames::find(std::string_view name) const {
  if (table_) {
    const auto found = table_->columns.find(name);
    if (found == table_->columns.end()) return std::nullopt;
    return found->second;
  }
  if (!name.starts_with('x')) return std::nullopt;
  std::ptrdiff_t number = -1;
  std::from_chars(name.data() + 1, name.data() + name.size(), number);
  // Comparing with the column's own name rules out x01 and x1y.
  if (number < first_ || number - first_ >= count_ || (*this)[number - first_] != name) return std::nullopt;
  return number - first_;
}

}  // namespace svrsqp
