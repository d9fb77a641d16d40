#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "data/table/cells.hpp"
#include "data/table/roles.hpp"

// What a stretch of rows shows of one column. Tallies are stored in binary files, and sent between ranks.
namespace svrsqp::data {

/// How a column is to be read.
struct ColumnRule {
  enum class Kind { detect, numbers, text };
  Kind kind = Kind::detect;
  bool lenient = false;  ///< No errors: stray words among numbers are missing, and too much text is given up
};
ColumnRule rule_for(const ColumnUse& use);

struct Place {
  std::uint64_t file = 0;
  std::int64_t line = 0;
};

/// The first field of some kind, if there is one.
struct Sighting {
  Place place{};
  std::string text{};
  std::string fault{};
  double value = 0;

  explicit operator bool() const { return place.line > 0; }

  static void fields(auto& self, auto& archive) {
    archive(self.place.file, self.place.line, self.text, self.fault, self.value);
  }
};

/// What a code stands for.
struct Spelling {
  std::string field{};
  Cell::Kind kind = Cell::Kind::missing;
  double value = 0;  ///< NaN unless it is a number

  /// As text. A number is spelt the same whatever the file's decimal mark and grouping.
  std::string level() const;

  static void fields(auto& self, auto& archive) { archive(self.field, self.kind, self.value); }
};

/// Finds the code of a spelling in a list that grows.
class SpellingIndex {
 public:
  void extend(std::span<const Spelling> spellings);
  std::optional<std::int32_t> find(const Spelling& spelling) const;

 private:
  std::unordered_map<std::string, std::int32_t> codes_;
  std::size_t indexed_ = 0;
};

/// Counts of different fields.
struct Variety {
  std::int64_t numbers = 0;
  std::int64_t words = 0;
  std::int64_t bytes = 0;

  /// Whether they are so nearly all numbers that the column is numeric, whatever follows.
  bool shows_numbers(std::int64_t earlier_words = 0) const;
};

struct ColumnTally {
  /// Each different field gets a code, until the column shows itself numeric or holds too much text.
  enum class Form : std::uint8_t { coded, parsed, given_up };

  Form form = Form::coded;
  std::vector<Spelling> spellings{};  ///< By code, which is in the order of their first rows
  Variety variety{};                  ///< When coding stopped
  std::int64_t lead_of_numbers = 0;   ///< Coded rows with a number, less those with a word
  Sighting stray{};                   ///< It is no number
  Sighting guess{};                   ///< Its grouping was guessed
  Sighting garbled{};                 ///< It may be in another code page

  void add(Spelling spelling);
  bool has_too_much_text() const;  ///< For a lenient column

  /// Whether it has words, and they are all True or False. A binary file stores those as words in any role.
  bool holds_truth_values() const;

  /// Applies `change` to the place of each sighting.
  void move_places(const auto& change) {
    for (Sighting* sighting : {&stray, &guess, &garbled}) {
      if (*sighting) change(sighting->place);
    }
  }

  /// For a column that is not lenient, read as text or as numbers. Throws InputError for a stray word.
  void review(const std::string& name, ColumnRule::Kind kind, bool as_text,
              std::span<const std::string> files, std::vector<std::string>& warnings) const;

  static void fields(auto& self, auto& archive) {
    archive(self.form, self.spellings, self.variety.numbers, self.variety.words, self.lead_of_numbers,
            self.stray, self.guess, self.garbled);
  }
};

}  // namespace svrsqp::data
