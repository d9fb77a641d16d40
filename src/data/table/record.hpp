#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace svrsqp::data {

/// One row of a table, split into fields that still have their padding and quotes.
///
/// A quote counts only at the start of a field. Up to its partner, separators and line breaks are text, and
/// two quotes are one. A space as the separator stands for any run of blanks.
class Record {
 public:
  explicit Record(char separator) : separator_(separator) {}

  /// Both return false if a quote is still open, so that the next line belongs to this row too. A row of one
  /// line is not copied. Lines must be followed by LineReader's padding, and then so are the fields.
  bool start(std::string_view line);
  bool resume(std::string_view line);

  std::string_view text() const { return text_; }
  std::size_t size() const { return size_; }
  std::string_view operator[](std::size_t field) const {
    return {text_.data() + starts_[field], starts_[field + 1] - starts_[field] - 1};
  }

  /// Whether the fields from `first` on hold nothing.
  bool is_blank_from(std::size_t first) const;

  /// Whether text follows a field's closing quote.
  bool has_stray_quote() const { return has_stray_quote_; }

 private:
  bool split_plain();
  bool split_from(std::size_t position, bool in_quotes);
  std::size_t field_end(std::size_t position) const;

  char separator_;
  std::string_view text_;
  std::string joined_;                       // The lines of a row that has several
  std::vector<std::uint32_t> starts_{0, 0};  // Of each field, and then of one more
  std::size_t size_ = 0;
  bool has_stray_quote_ = false;
};

}  // namespace svrsqp::data
