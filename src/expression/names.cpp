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
  return is_plain_name(name) && name != "coef" && name != "intercept" ? std::string(name)
                                                                      : enclose(name, '`');
}

std::string spell_level(std::string_view level) {
  const bool is_plain = !level.empty() && level != "*" && level == trim_spaces(level) &&
                        level.find_first_of("]#") == std::string_view::npos &&
                        level.find_first_of("`'\"") != 0;
  return is_plain ? std::string(level) : enclose(level, '"');
}

std::string explain_unknown_name(std::string_view name, std::string_view rest, const ColumnNames& columns,
                                 const std::vector<std::string_view>& keywords) {
  const std::string unknown = "unknown name " + excerpt(name);
  NearestName nearest(name);
  const bool numbered = looks_numbered(columns);
  const std::ptrdiff_t compared = numbered ? 0 : std::min(columns.size(), most_compared_columns);
  for (std::ptrdiff_t column = 0; column < compared; ++column) {
    const std::string candidate = columns[column];
    if (candidate.size() > name.size() && rest.starts_with(candidate)) {
      return unknown + "; write the column in backticks: " + excerpt(spell_column(candidate));
    }
    nearest.consider(candidate, spell_column(candidate));
  }
  for (const std::string_view keyword : keywords) nearest.consider(keyword, keyword);
  if (numbered && nearest.hint().empty()) {
    return fmt::format("{}; the columns are {} to {}", unknown, columns[0], columns[columns.size() - 1]);
  }
  return unknown + nearest.hint();
}

std::string explain_unknown_level(std::string_view column, std::string_view level,
                                  const std::vector<std::string>& levels) {
  constexpr std::size_t most_listed = 8;
  NearestName nearest(level);
  std::string listed = "; its levels are";
  for (std::size_t k = 0; k < levels.size(); ++k) {
    // Any short level is within a slip of any other.
    if (level.size() > 2) nearest.consider(levels[k], levels[k]);
    if (k < most_listed) listed += (k == 0 ? " " : ", ") + excerpt(levels[k]);
  }
  if (levels.size() > most_listed) listed += fmt::format(" and {} more", levels.size() - most_listed);
  return fmt::format("{} has no level {}{}", excerpt(column), excerpt(level),
                     nearest.hint().empty() ? listed : nearest.hint());
}

std::string explain_unknown_function(std::string_view name) {
  if (name == "abs") return "'abs' has no derivative at 0; in place of abs(e) <= c, write -c <= e <= c";
  NearestName nearest(name);
  for (const std::string_view word : {"sum", "mean", "increasing", "decreasing"})
    nearest.consider(word, word);
  std::string all = "; the functions are increasing, decreasing, sum, mean";
  for (const Function& function : functions()) {
    nearest.consider(function.name, function.name);
    all += fmt::format(", {}", function.name);
  }
  return "unknown function " + excerpt(name) + (nearest.hint().empty() ? all : nearest.hint());
}

}  // namespace svrsqp::expression
