#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "data/table/words.hpp"

namespace svrsqp::data {

/// Maps a table's fields to codes. Most fields fit in a word, and then a look-up is one multiplication and
/// one comparison. Eight bytes must be readable from the start of every field.
class FieldDictionary {
 public:
  static constexpr std::int32_t absent = -1;

  std::int32_t find(std::string_view field) const {
    const std::uint64_t key = key_of(field);
    for (std::size_t k = home(key);; k = (k + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[k];
      if (slot.key == key &&
          (field.size() <= sizeof key ? slot.text < 0 : slot.text >= 0 && long_fields_[slot.text] == field)) {
        return slot.code;
      }
      if (slot.code == absent) return absent;
    }
  }

  /// The field must be new.
  void insert(std::string_view field, std::int32_t code) {
    // A small table is kept nearly empty, since a collision costs a mispredicted branch.
    ++count_;
    if (count_ * (count_ < 1024 ? 8 : 2) > slots_.size()) {
      --shift_;
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (slot.code != absent) place(slot);
      }
    }
    const bool is_long = field.size() > sizeof(std::uint64_t);
    place({key_of(field), code, is_long ? static_cast<std::int32_t>(long_fields_.size()) : -1});
    if (is_long) long_fields_.emplace_back(field);
  }

 private:
  struct Slot {
    std::uint64_t key = 0;  // A short field's bytes, padded with the zeros that no text has; or else a hash
    std::int32_t code = absent;
    std::int32_t text = -1;  // In long_fields_
  };

  static std::uint64_t key_of(std::string_view field) {
    if (field.size() > sizeof(words::Word)) return std::hash<std::string_view>()(field);
    const std::size_t half = 4 * field.size();  // A shift by all 64 bits is undefined.
    return words::load(field) & ~(~words::Word{0} << half << half);
  }

  std::size_t home(std::uint64_t key) const { return (key * 0x9e3779b97f4a7c15U) >> shift_; }

  void place(const Slot& slot) {
    std::size_t k = home(slot.key);
    while (slots_[k].code != absent) k = (k + 1) & (slots_.size() - 1);
    slots_[k] = slot;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(8);
  int shift_ = 61;  // 64 − log₂ of the number of slots
  std::size_t count_ = 0;
  std::vector<std::string> long_fields_;
};

}  // namespace svrsqp::data
