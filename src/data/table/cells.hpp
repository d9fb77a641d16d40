#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// What one field of a table means.
namespace svrsqp::data {

/// Without padding and quotes, and in UTF-8: a field that is not is taken for Windows-1252.
std::string cell_text(std::string_view field);

bool is_missing(std::string_view text);

/// A text's value with each decimal mark. The other mark, a space or an apostrophe may group thousands.
struct Readings {
  std::optional<double> point;
  std::optional<double> comma;

  bool any() const { return point || comma; }
};
Readings readings_of(std::string_view text);

/// A column's decimal mark, as far as it is known.
struct DecimalMark {
  char mark = 0;           ///< 0 until a number shows it
  bool given = false;      ///< By the user
  bool came_late = false;  ///< After a number that needed it. No such number is then read

  static void fields(auto& self, auto& archive) { archive(self.mark, self.given, self.came_late); }
};

struct Cell {
  enum class Kind : std::uint8_t {
    missing,
    number,
    word,
    bad_number,  ///< Meant as a number, so its column is not text
  };
  Kind kind = Kind::missing;
  std::string text{};
  double value = 0;
  const char* fault = nullptr;    ///< Why it is no number, as the end of a sentence about it
  bool grouping_guessed = false;  ///< As when 1,250 is read as 1250 since other numbers have decimal points
};

/// The first number with a decimal mark settles one that is unknown.
Cell read_cell(std::string_view field, DecimalMark& decimal);

}  // namespace svrsqp::data
