#include "data/table/tally.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <svrsqp/error.hpp>

#include "data/archive.hpp"
#include "data/columns.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

constexpr std::int64_t numbers_per_word = 32;
constexpr std::size_t most_lenient_levels = std::size_t{1} << 16;
constexpr std::int64_t most_lenient_bytes = std::int64_t{4} << 20;

}  // namespace

ColumnRule rule_for(const ColumnUse& use) {
  using enum ColumnRule::Kind;
  if (use.role == ColumnUse::Role::modifier) return {numbers};
  return {use.categorical ? text : detect, use.role == ColumnUse::Role::ignored};
}

std::string Spelling::level() const {
  std::string text = cell_text(field);
  return kind != Cell::Kind::number || level_number(text) == value ? text : fmt::format("{}", value);
}

void SpellingIndex::extend(std::span<const Spelling> spellings) {
  for (; indexed_ < spellings.size(); ++indexed_)
    codes_.emplace(pack(spellings[indexed_]), static_cast<std::int32_t>(indexed_));
}

std::optional<std::int32_t> SpellingIndex::find(const Spelling& spelling) const {
  const auto found = codes_.empty() ? codes_.end() : codes_.find(pack(spelling));
  return found == codes_.end() ? std::nullopt : std::optional(found->second);
}

bool Variety::shows_numbers(std::int64_t earlier_words) const {
  return numbers / numbers_per_word - earlier_words > words;
}

void ColumnTally::add(Spelling spelling) {
  if (spelling.kind != Cell::Kind::missing)
    ++(spelling.kind == Cell::Kind::word ? variety.words : variety.numbers);
  variety.bytes += std::ssize(spelling.field);
  spellings.push_back(std::move(spelling));
}

bool ColumnTally::has_too_much_text() const {
  return spellings.size() > most_lenient_levels || variety.bytes > most_lenient_bytes;
}

bool ColumnTally::holds_truth_values() const {
  const auto is_other_word = [](const Spelling& spelling) {
    return spelling.kind != Cell::Kind::missing && std::isnan(number_or_truth(spelling.level()));
  };
  return form == Form::coded && stray && std::ranges::none_of(spellings, is_other_word);
}

void ColumnTally::review(const std::string& name, ColumnRule::Kind kind, bool as_text,
                         std::span<const std::string> files, std::vector<std::string>& warnings) const {
  const auto heading = [&](const Sighting& sighting) {
    return fmt::format("{}:{}: column {}", files[sighting.place.file], sighting.place.line, excerpt(name));
  };
  if (as_text) {
    if (!garbled) return;
    warnings.push_back(
        fmt::format("{}: text that is not UTF-8 is read as Windows-1252, giving {}; see --encoding",
                    heading(garbled), excerpt(garbled.text)));
  } else if (stray) {
    throw InputError(fmt::format("{}: {} {}{}", heading(stray), excerpt(stray.text), stray.fault,
                                 kind == ColumnRule::Kind::detect
                                     ? "; if the column holds categories, name it in --categorical"
                                     : ""));
  } else if (guess) {
    warnings.push_back(fmt::format("{}: {} is read as {}, to match the decimal mark elsewhere; see --decimal",
                                   heading(guess), excerpt(guess.text), guess.value));
  }
}

}  // namespace svrsqp::data
