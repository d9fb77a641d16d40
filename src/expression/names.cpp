#include "expression/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "expression/functions.hpp"
#include "expression/lexer.hpp"
#include "expression/source.hpp"

namespace svrsqp::expression {
namespace {

constexpr std::size_t longest_compared_name = 64;
constexpr std::ptrdiff_t most_compared_columns = 200'000;

char fold_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// The insertions, deletions, substitutions and swaps of neighbours that turn a into b, ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::array<std::size_t, longest_compared_name + 1> older{}, old{}, row{};
  std::iota(row.begin(), row.end(), 0);
  const auto same = [&](std::size_t i, std::size_t j) { return fold_case(a[i - 1]) == fold_case(b[j - 1]); };
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older = old;
    old = row;
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row[b.size()];
}

/// Keeps the nearest of the candidates that are close enough to be a slip.
class NearestName {
 public:
  explicit NearestName(std::string_view name) : name_(name), to_beat_(2 + name.size() / 4) {}

  void consider(std::string_view candidate, std::string_view spelling) {
    const std::size_t longer = std::max(name_.size(), candidate.size());
    const std::size_t shorter = std::min(name_.size(), candidate.size());
    if (longer > longest_compared_name || longer - shorter >= to_beat_) return;
    const std::size_t distance = edit_distance(name_, candidate);
    if (distance >= to_beat_) return;
    to_beat_ = distance;
    best_ = spelling;
  }

  std::string hint() const { return best_.empty() ? "" : "; did you mean " + excerpt(best_) + "?"; }

 private:
  std::string_view name_;
  std::size_t to_beat_;
  std::string best_;
};

/// True if the columns are x1, x2, … or x0, x1, …, judging by the first thousand and the last.
bool looks_numbered(const ColumnNames& names) {
  if (names.size() < 2) return false;
  const int first = names[0] == "x0" ? 0 : 1;
  const auto fits = [&](std::ptrdiff_t column) {
    return names[column] == fmt::format("x{}", first + column);
  };
  for (std::ptrdiff_t column = 0; column < std::min<std::ptrdiff_t>(names.size(), 1000); ++column) {
    if (!fits(column)) return false;
  }
  return fits(names.size() - 1);
}

}  // namespace

std::string spell_column(std::string_view name) {
  if (is_plain_name(name) && name != "coef" && name != "intercept") return std::string(name);
  std::string spelling = "`";
  for (const char c : name) spelling.append(c == '`' ? 2 : 1, c);
  return spelling + '`';
}

std::string explain_unknown_name(std::string_view name, std::string_view rest, const ColumnNames& names) {
  const std::string unknown = "unknown name " + excerpt(name);
  NearestName nearest(name);
  const bool numbered = looks_numbered(names);
  const std::ptrdiff_t compared = numbered ? 0 : std::min(names.size(), most_compared_columns);
  for (std::ptrdiff_t column = 0; column < compared; ++column) {
    const std::string candidate = names[column];
    if (candidate.size() > name.size() && rest.starts_with(candidate)) {
      return unknown + "; write the column in backticks: " + excerpt(spell_column(candidate));
    }
    nearest.consider(candidate, spell_column(candidate));
  }
  for (const std::string_view keyword : {"coef", "intercept"}) nearest.consider(keyword, keyword);
  if (numbered && nearest.hint().empty()) {
    return fmt::format("{}; the columns are {} to {}", unknown, names[0], names[names.size() - 1]);
  }
  return unknown + nearest.hint();
}

std::string explain_unknown_function(std::string_view name) {
  NearestName nearest(name);
  nearest.consider("sum", "sum");
  std::string all = "; the functions are sum";
  for (const Function& function : functions()) {
    nearest.consider(function.name, function.name);
    all += fmt::format(", {}", function.name);
  }
  return "unknown function " + excerpt(name) + (nearest.hint().empty() ? all : nearest.hint());
}

}  // namespace svrsqp::expression
