#include "data/table/record.hpp"

#include <algorithm>

#include "data/line_reader.hpp"
#include "data/table/cells.hpp"
#include "data/table/words.hpp"
#include "data/text.hpp"

namespace svrsqp::data {

bool Record::start(std::string_view line) {
  text_ = line;
  size_ = 0;
  has_stray_quote_ = false;
  if (separator_ != ' ' && split_plain()) return true;
  if (split_from(0, false)) return true;
  joined_ = line;
  text_ = joined_;
  return false;
}

bool Record::resume(std::string_view line) {
  const std::size_t position = text_.size();
  joined_.resize(position);
  joined_.append(1, '\n').append(line).append(LineReader::padding, '\n');
  text_ = std::string_view(joined_).substr(0, joined_.size() - LineReader::padding);
  return split_from(position, true);
}

// False if the line has a quote.
bool Record::split_plain() {
  constexpr std::size_t stretch = 64;
  std::size_t found = 0;
  for (std::size_t first = 0; first < text_.size(); first += stretch) {
    const std::size_t length = std::min(stretch, text_.size() - first);
    words::Word separators = 0;
    words::Word quotes = 0;
    for (std::size_t k = 0; k < length; k += 16) {
      separators |= words::positions_in_sixteen(separator_, &text_[first + k]) << k;
      quotes |= words::positions_in_sixteen('"', &text_[first + k]) << k;
    }
    const words::Word inside = length < stretch ? (words::Word{1} << length) - 1 : ~words::Word{0};
    if ((quotes & inside) != 0) return false;
    if (starts_.size() < found + stretch + 2) starts_.resize(2 * (found + stretch + 2));
    for (separators &= inside; separators != 0; separators &= separators - 1) {
      starts_[++found] = static_cast<std::uint32_t>(first + std::countr_zero(separators) + 1);
    }
  }
  size_ = found + 1;
  starts_[size_] = static_cast<std::uint32_t>(text_.size() + 1);
  return true;
}

std::size_t Record::field_end(std::size_t position) const {
  const char other = separator_ == ' ' ? '\t' : separator_;
  while (position < text_.size() && text_[position] != separator_ && text_[position] != other) ++position;
  return position;
}

bool Record::split_from(std::size_t position, bool in_quotes) {
  const auto is_padding = [&](char c) { return c == ' ' || (c == '\t' && separator_ != '\t'); };
  for (;; in_quotes = false) {
    if (!in_quotes) {
      while (position < text_.size() && is_padding(text_[position])) ++position;
      if (position == text_.size() && separator_ == ' ' && size_ > 0) return true;
      in_quotes = position < text_.size() && text_[position] == '"';
      if (in_quotes) ++position;
    }
    for (bool closed = !in_quotes; !closed;) {
      position = text_.find('"', position);
      if (position == std::string_view::npos) return false;
      ++position;
      closed = position == text_.size() || text_[position] != '"';
      if (!closed) ++position;
    }
    const std::size_t end = field_end(position);
    if (in_quotes && end > position && !trim(text_.substr(position, end - position)).empty()) {
      has_stray_quote_ = true;
    }
    if (starts_.size() < size_ + 2) starts_.resize(2 * (size_ + 2));
    starts_[++size_] = static_cast<std::uint32_t>(end + 1);
    if (end == text_.size()) return true;
    position = end + 1;
  }
}

bool Record::is_blank_from(std::size_t first) const {
  for (std::size_t k = first; k < size_; ++k) {
    const std::string_view field = (*this)[k];
    if (field.empty()) continue;
    if (const char last = field.back(); last > '"' && last <= '~') return false;  // Nearly every row
    if (!cell_text(field).empty()) return false;
  }
  return true;
}

}  // namespace svrsqp::data
