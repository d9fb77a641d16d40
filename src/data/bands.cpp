#include "data/bands.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <utility>
#include <vector>

#include "data/number.hpp"
#include "data/table/cells.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// Each byte of a character outside ASCII counts as a letter.
bool is_word_byte(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) >= 0x80;
}

/// With ASCII in place of typeset signs, and without currency signs.
std::string with_plain_signs(std::string_view level) {
  constexpr std::pair<std::string_view, std::string_view> signs[] = {
      {"\u2212", "-"}, {"\u2013", "-"}, {"\u2014", "-"}, {"\u00a0", " "}, {"\u202f", " "},
      {"\u2019", "'"}, {"≤", "<"},      {"≥", ">"},      {"∞", "inf"},    {"..", "~"},
      {"$", ""},       {"€", ""},       {"£", ""},       {"¥", ""}};
  std::string text(level);
  for (const auto& [sign, plain] : signs) {
    for (std::size_t at = text.find(sign); at != std::string::npos; at = text.find(sign, at))
      text.replace(at, sign.size(), plain);
  }
  return text;
}

/// Reads a level from left to right, as numbers, words and signs.
class BandReader {
 public:
  BandReader(std::string_view text, char decimal) : text_(text), decimal_(decimal) {}

  std::optional<Band> read() {
    while (at_ < text_.size()) {
      if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1)) && !follows_letter())) {
        if (!read_number()) return std::nullopt;
      } else if (is_word_byte(peek())) {
        read_word();
      } else {
        read_sign();
      }
    }
    if (numbers_.size() == 1) return half_line_or_point();
    return numbers_.size() == 2 && is_range_ ? range() : std::nullopt;
  }

 private:
  struct Number {
    double value = 0;
    double multiplier = 1;
  };

  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  bool follows_letter() const { return at_ > 0 && is_word_byte(text_[at_ - 1]); }

  std::string_view take_letters() {
    const std::size_t first = at_;
    while (is_word_byte(peek())) ++at_;
    return text_.substr(first, at_ - first);
  }

  /// How many of the next characters belong to the number being read.
  std::size_t continuation() const {
    const char c = peek();
    if (is_digit(c) || ((c == '.' || c == ',' || c == '\'') && is_digit(peek(1)))) return 1;
    if (c == ' ' && is_digit(peek(1)) && is_digit(peek(2)) && is_digit(peek(3))) return 1;
    const bool is_exponent =
        (c == 'e' || c == 'E') && (peek(1) == '+' || peek(1) == '-') && is_digit(peek(2));
    return is_exponent ? 2 : 0;
  }

  bool read_number() {
    const std::size_t first = at_;
    for (std::size_t step = 1; step > 0; step = continuation()) at_ += step;
    const Readings readings = readings_of(text_.substr(first, at_ - first));
    const std::optional<double> value = decimal_ == ',' ? readings.comma : readings.point;
    if (!value) return false;
    add_number(*value);

    const std::size_t end = at_;
    const std::string_view suffix = take_letters();
    if (is_among(suffix, {"k", "K"})) {
      numbers_.back().multiplier = 1e3;
    } else if (suffix == "M") {
      numbers_.back().multiplier = 1e6;
    } else if (is_among(suffix, {"B", "bn"})) {
      numbers_.back().multiplier = 1e9;
    } else if (!is_among(suffix, {"st", "nd", "rd", "th"})) {
      at_ = end;
    }
    return true;
  }

  void add_number(double value) { numbers_.push_back({std::exchange(is_negative_, false) ? -value : value}); }

  void read_word() {
    std::string word = lower_case(take_letters());
    if (is_among(word, {"inf", "infinity"})) return add_number(HUGE_VAL);
    if (is_among(word, {"to", "and", "but", "through", "thru"})) return link_numbers();
    if (is_among(word, {"than", "or", "equal", "at", "from", "between"})) return;
    if (is_among(word, {"no", "not"})) {
      is_negated_ = true;
    } else if (is_among(word,
                        {"under", "below", "less", "fewer", "lower", "younger", "most", "before", "lt"})) {
      direction_ = -1;
    } else if (is_among(word, {"over", "above", "more", "greater", "higher", "older", "least", "after", "gt",
                               "plus"})) {
      direction_ = 1;
    } else if (word == "up") {
      direction_ = numbers_.empty() ? -1 : 1;  // "up to 25", but "65 and up"
    } else {
      if (word.size() > 2 && word.ends_with('s')) word.pop_back();
      words_.insert(std::move(word));
    }
  }

  void read_sign() {
    const char sign = peek();
    // A hyphen is a minus in "-5" and "-9 to -5", but not in "5-9" or "L-5".
    const bool expects_number = numbers_.empty() ? !follows_letter() : is_range_;
    if (sign == '-' && expects_number && peek(1) != ' ') {
      is_negative_ = is_digit(peek(1)) || peek(1) == '.' || lower_case(text_.substr(at_ + 1, 3)) == "inf";
    } else if ((sign == '<' || sign == '>') && numbers_.empty()) {
      direction_ = sign == '<' ? -1 : 1;
    } else if (sign == '+' && !numbers_.empty()) {
      direction_ = 1;
    } else if (std::string_view("-~_<").find(sign) != std::string_view::npos) {
      link_numbers();
    }
    ++at_;
  }

  void link_numbers() { is_range_ = is_range_ || numbers_.size() == 1; }

  Band half_line_or_point() const {
    const double value = numbers_[0].value * numbers_[0].multiplier;
    const int direction = is_negated_ ? -direction_ : direction_;
    return {direction < 0 ? -HUGE_VAL : value, direction > 0 ? HUGE_VAL : value, words_};
  }

  std::optional<Band> range() const {
    const Number first = numbers_[0];
    const Number second = numbers_[1];
    // "10-20k" starts at 10k, but "500-1k" at 500.
    const bool shares_multiplier = first.multiplier == 1 && first.value <= second.value;
    const double lower = first.value * (shares_multiplier ? second.multiplier : first.multiplier);
    const double upper = second.value * second.multiplier;
    return lower <= upper ? std::optional(Band{lower, upper, words_}) : std::nullopt;
  }

  std::string_view text_;
  char decimal_;
  std::size_t at_ = 0;
  std::vector<Number> numbers_;
  std::set<std::string> words_;
  int direction_ = 0;  // −1 for all below the number, and 1 for all above it
  bool is_negated_ = false;
  bool is_negative_ = false;
  bool is_range_ = false;
};

}  // namespace

std::optional<Band> read_band(std::string_view level, char decimal) {
  if (double value = 0; parse_number(level, value) == nullptr) return Band{value, value};
  constexpr std::size_t longest_band = 100;
  if (level.size() > longest_band || std::ranges::none_of(level, is_digit)) return std::nullopt;
  const std::string text = with_plain_signs(level);
  // Between brackets, one comma separates the ends, and any others belong to the numbers.
  const char separator = text.find(';') == std::string::npos ? ',' : ';';
  const std::size_t bracket = text.find_first_of("([]");
  for (std::size_t at = text.find(separator, bracket); at != std::string::npos;
       at = text.find(separator, at + 1)) {
    std::string range = text;
    range[at] = '~';
    if (std::optional<Band> band = BandReader(range, decimal).read()) return band;
  }
  return BandReader(text, decimal).read();
}

}  // namespace svrsqp::data
