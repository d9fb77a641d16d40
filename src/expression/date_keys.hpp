#pragma once

#include "data/dates.hpp"
#include "expression/level_keys.hpp"

namespace svrsqp::expression {

/// Both sides of a comparison as dates.
class DateSides {
 public:
  DateSides(const TextSide& left, Symbol sign, const TextSide& right);

  /// Why they cannot be compared, or else empty.
  const std::string& fault() const { return fault_; }
  LevelKeys keys() const;

 private:
  data::Dates left_;
  data::Dates right_;
  bool is_utc_ = false;
  std::string fault_;
  std::string warning_;
};

/// Whether most levels are days, valid or not, or all are days or months.
bool holds_dates(const TextSide& side);

/// Whether most levels are probably dates or times, in whatever form.
bool resembles_dates(const TextSide& side);

/// Whether all have one form with the year or the hour first, so that their text is in the order of time.
bool sort_as_text(const TextSide& left, const TextSide& right);

}  // namespace svrsqp::expression
