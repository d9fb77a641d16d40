#pragma once

#include <string>
#include <svrsqp/schema.hpp>
#include <svrsqp/types.hpp>

#include "data/table/dictionary.hpp"
#include "data/table/tally.hpp"
#include "data/table/words.hpp"

namespace svrsqp::data {

/// Collects one column's fields, and tallies what they are.
///
/// It starts by giving each different field a code, so that only the first of its kind is interpreted. Once
/// it has seen many different numbers and few words, it parses the fields as numbers instead.
class alignas(64) ColumnReader {
 public:
  ColumnReader(std::string name, ColumnRule rule, Index expected_rows = 0);

  /// Carries on from rows that others have read.
  void follow(const ColumnTally& earlier);

  /// Keeps to codes until it has seen this many different numbers, so that they can still be levels.
  void set_patience(std::int64_t numbers) { patience_ = numbers; }

  /// The caller keeps `place` at the row whose fields it adds.
  void start_file(DecimalMark decimal, const Place& place);

  /// The field must be followed by LineReader's padding.
  void add(std::string_view field) {
    if (tally_.form == Form::coded) {
      const std::int32_t code = dictionary_.find(field);
      if (code == FieldDictionary::absent) return add_new(field);
      column_.codes.push_back(code);
    } else if (tally_.form == Form::parsed) {
      double value = 0;
      if (!words::parse_short_decimal(field, decimal_.mark, value)) return add_number(field);
      column_.numbers.push_back(value);
    }
  }

  /// Hears that so many more rows are likely.
  void expect(Index rows);

  /// Frees the dictionary: the column goes on as numbers if it can, and is otherwise given up.
  void stop_coding();

  const std::string& name() const { return column_.name; }
  ColumnRule rule() const { return rule_; }
  DecimalMark decimal() const { return decimal_; }
  const ColumnTally& tally() const { return tally_; }

  /// Numbers, or codes of the tally's spellings, or neither if the column was given up.
  Column& rows() { return column_; }

  /// Makes room for more rows. The codes so far keep their meanings.
  void clear_rows();

  /// The rows stay.
  ColumnTally finish();

 private:
  using Form = ColumnTally::Form;

  [[gnu::noinline]] void add_new(std::string_view field);
  [[gnu::noinline]] void add_number(std::string_view field);
  Cell interpret(std::string_view field);
  bool shows_numbers() const;
  void start_parsing();
  void keep_spellings(std::size_t count);
  void count_rows();

  Column column_;
  FieldDictionary dictionary_;  // Of this file
  DecimalMark decimal_;
  ColumnTally tally_;
  SpellingIndex earlier_files_;
  const Place* place_ = nullptr;

  ColumnRule rule_;
  Index expected_rows_;
  std::int64_t earlier_words_ = 0;
  std::int64_t patience_ = 0;
  std::size_t spellings_in_use_ = 0;  // By rows that were cleared
};

}  // namespace svrsqp::data
