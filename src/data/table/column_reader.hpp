#pragma once

#include <optional>
#include <string>
#include <svrsqp/schema.hpp>
#include <vector>

#include "data/row_origins.hpp"
#include "data/table/cells.hpp"
#include "data/table/dictionary.hpp"
#include "data/table/words.hpp"

namespace svrsqp::data {

/// Collects one column's fields, and finds whether they are numbers or text.
///
/// It starts by giving each different field a code, so that only the first of its kind is interpreted. Once
/// it has seen many different numbers and few words, it parses the fields as numbers instead.
class ColumnReader {
 public:
  enum class Kind { detect, numbers, text };

  /// A `lenient` column has no errors: stray words among numbers are missing, and too much text is given up.
  ColumnReader(std::string name, Kind kind, bool lenient, Index expected_rows);

  void start_file(DecimalMark decimal);

  /// The field must be followed by LineReader's padding.
  void add(std::string_view field) {
    if (state_ == State::coding) {
      const std::int32_t code = dictionary_.find(field);
      if (code == FieldDictionary::absent) return add_new(field);
      column_.codes.push_back(code);
    } else if (state_ == State::parsing) {
      double value = 0;
      if (!words::parse_short_decimal(field, decimal_.mark, value)) return add_number(field);
      column_.numbers.push_back(value);
    }
  }

  const std::string& name() const { return column_.name; }
  DecimalMark decimal() const { return decimal_; }
  bool given_up() const { return state_ == State::given_up; }

  /// The levels of text are in the order of their first rows, and may repeat. Throws InputError for a stray
  /// word.
  Column finish(const RowOrigins& origins, std::vector<std::string>& warnings) &&;

 private:
  enum class State { coding, parsing, given_up };

  struct Sighting {
    Index row = 0;
    Cell cell;
  };

  void add_new(std::string_view field);
  void add_number(std::string_view field);
  Cell interpret(std::string_view field, Index row);
  bool holds_numbers() const;
  void start_parsing();

  Column column_;
  Kind kind_;
  bool lenient_;
  Index expected_rows_;
  State state_ = State::coding;
  DecimalMark decimal_;

  FieldDictionary dictionary_;
  std::vector<Cell> cells_;  // By code
  std::size_t different_numbers_ = 0;
  std::size_t different_words_ = 0;
  std::size_t text_bytes_ = 0;

  std::optional<Sighting> first_stray_;
  std::optional<Sighting> first_guess_;
  std::optional<Sighting> first_garbled_;
};

}  // namespace svrsqp::data
