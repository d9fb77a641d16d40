#include "data/libsvm.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "data/limits.hpp"
#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

bool is_gap(char c) { return c == ' ' || c == '\t'; }

/// Reads a finite number that ends its word, in a line that is followed by '\n'. Returns its end, or null.
[[gnu::always_inline]] inline const char* scan_word(const char* first, const char* last, double& value) {
  if (is_digit(first[0]) && first[1] == ' ') [[likely]] {  // As in all one-hot and most count data
    value = first[0] - '0';
    return first + 1;
  }
  if ((first[0] == '-' || first[0] == '+') && first[1] == '1' && first[2] == ' ') {  // The usual labels
    value = first[0] == '-' ? -1 : 1;
    return first + 2;
  }
  double number = 0;
  const char* end = scan_number(first, last, number);
  value = number;
  return end != nullptr && (end == last || is_gap(*end)) && std::isfinite(number) ? end : nullptr;
}

bool is_digits(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }

bool is_query_id(std::string_view word) { return word.starts_with("qid:") && is_digits(word.substr(4)); }

/// Returns the start of the next word if the first is a query id, and otherwise `first`.
const char* skip_query_id(const char* first, const char* last) {
  const char* end = std::find_if(first, last, is_gap);
  return is_query_id({first, end}) ? std::find_if_not(end, last, is_gap) : first;
}

/// Whether a line that is not LIBSVM has the fields of a table instead.
bool looks_like_table(std::string_view line) {
  const std::string_view first = take_word(line);
  for (std::string_view rest = line, word; !(word = take_word(rest)).empty();) {
    if (std::ranges::count(word, ':') == 1) return false;  // A time of day has two.
  }
  return first.find_first_of(",;|") != std::string_view::npos || !trim(line).empty();
}

double parse_label(std::string_view word, LineReader& lines) {
  double label = 0;
  if (const char* fault = parse_number(word, label)) {
    if (word.find(':') != std::string_view::npos) {
      lines.fail(fmt::format("the line starts with {}, where its label should be", excerpt(word)));
    }
    lines.fail(fmt::format("the label {} {}", excerpt(word), fault));
  }
  return label;
}

Entry parse_entry(std::string_view word, LineReader& lines) {
  const std::size_t colon = word.find(':');
  if (colon == std::string_view::npos)
    lines.fail(fmt::format("expected index:value, found {}", excerpt(word)));

  const std::string_view digits = word.substr(0, colon);
  if (!is_digits(digits)) {
    const bool negative = digits.starts_with('-') && is_digits(digits.substr(1));
    lines.fail(
        fmt::format("the index in {} is {}", excerpt(word), negative ? "negative" : "not a whole number"));
  }
  std::int32_t index = 0;
  const std::errc error = std::from_chars(digits.data(), digits.data() + digits.size(), index).ec;
  if (error != std::errc{} || index > max_features) {
    lines.fail(
        fmt::format("the index in {} is beyond the limit of {} features", excerpt(word), max_features));
  }

  if (colon + 1 == word.size()) lines.fail(fmt::format("{} has no value", excerpt(word)));
  double value = 0;
  if (const char* fault = parse_number(word.substr(colon + 1), value)) {
    lines.fail(fmt::format("the value in {} {}", excerpt(word), fault));
  }
  return {index - 1, value};
}

}  // namespace

bool LibsvmParser::next_row(LineReader& lines) {
  for (std::string_view line; lines.next_row(line);) {
    if (!parse_plain_line(line) && !parse_any_line(line, lines)) continue;
    if (count_ > 0 && (entries_[0].column < 0 || entries_[count_ - 1].column >= range_.largest)) widen(lines);
    return true;
  }
  return false;
}

/// The fast path: a label, and entries by rising index. It returns false for anything else, right or wrong.
bool LibsvmParser::parse_plain_line(std::string_view line) {
  const char* const first = line.data();
  const char* const last = first + line.size();
  const char* next = scan_word(first, last, label_);
  Entry* entry = entries_.data();
  const Entry* const full = entry + entries_.size();
  for (std::int64_t previous = -1; next != nullptr; ++entry) {
    if (next != last) ++next;
    if (!is_digit(*next)) {
      while (is_gap(*next)) ++next;
      if (*next == 'q') next = skip_query_id(next, last);
      count_ = entry - entries_.data();
      if (!is_digit(*next)) return next == last || *next == '#';
    }
    std::int64_t index = *next++ - '0';
    while (is_digit(*next) && index <= max_features) index = (10 * index) + (*next++ - '0');
    if (*next != ':' || index <= previous || index > max_features || entry == full) return false;
    previous = index;
    entry->column = static_cast<std::int32_t>(index - 1);
    next = scan_word(next + 1, last, entry->value);
  }
  return false;
}

/// The whole grammar, with its errors. Returns false if the line holds no row.
bool LibsvmParser::parse_any_line(std::string_view line, LineReader& lines) {
  line = trim(line.substr(0, line.find('#')));
  if (line.empty()) return false;
  if (range_.columns() == 0 && looks_like_table(line)) {
    lines.fail(
        fmt::format("{} looks like a table (CSV), not LIBSVM's 'label index:value ...'", excerpt(line)));
  }
  label_ = parse_label(take_word(line), lines);
  count_ = 0;
  for (std::string_view word; !(word = take_word(line)).empty();) {
    if (is_query_id(word)) continue;
    if (count_ == entries_.size()) entries_.resize((2 * count_) + 16);
    entries_[count_++] = parse_entry(word, lines);
  }
  sort_entries(lines);
  return true;
}

void LibsvmParser::sort_entries(LineReader& lines) {
  const std::span row(entries_.data(), count_);
  std::ranges::sort(row, {}, &Entry::column);
  const auto repeated = std::ranges::adjacent_find(row, {}, &Entry::column);
  if (repeated != row.end()) lines.fail(fmt::format("index {} is repeated", repeated->column + 1));
}

void LibsvmParser::widen(LineReader& lines) {
  range_.add({entries_[0].column < 0 ? 0 : 1, entries_[count_ - 1].column + 1});
  if (const std::string fault = range_.fault(features_); !fault.empty()) lines.fail(fault);
}

std::string IndexRange::fault(std::optional<Index> features) const {
  const Index limit = features.value_or(max_features);
  if (columns() <= limit) return {};
  return fmt::format("index {} is beyond the {} features {}{}", largest, limit,
                     features ? "requested" : "allowed",
                     first == 0 ? ", counting from index 0 as this data does" : "");
}

}  // namespace svrsqp::data
