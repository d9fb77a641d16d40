#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

// Values as bytes, for files and for other ranks. Numbers are little-endian, and a string or a list follows
// its 64-bit length. A struct lists its members in `static void fields(auto& self, auto& archive)`.
namespace svrsqp::data {

/// Bytes that are not what they should be. The catcher knows their file.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require_form(bool holds, const char* fault) {
  if (!holds) throw Malformed(fault);
}

template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T>;

class Packer {
 public:
  void operator()(const auto&... values) { (put(values), ...); }
  std::string take() { return std::move(bytes_); }

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (Scalar<T>) {
      auto bytes = std::bit_cast<std::array<char, sizeof(T)>>(value);
      if (std::endian::native == std::endian::big) std::ranges::reverse(bytes);
      bytes_.append(bytes.data(), bytes.size());
    } else {
      T::fields(value, *this);
    }
  }

  void put(const std::string& text) {
    put(std::uint64_t{text.size()});
    bytes_ += text;
  }

  template <class T>
  void put(const std::vector<T>& items) {
    put(std::uint64_t{items.size()});
    for (const T& item : items) put(item);
  }

  std::string bytes_;
};

/// Throws Malformed rather than read beyond its bytes.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  void operator()(auto&... values) { (get(values), ...); }
  bool at_end() const { return rest_.empty(); }

 private:
  std::string_view take(std::uint64_t count) {
    require_form(count <= rest_.size(), "a length is out of range");
    const std::string_view bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }

  std::uint64_t length() {
    std::uint64_t count = 0;
    get(count);
    return count;
  }

  template <class T>
  void get(T& value) {
    if constexpr (Scalar<T>) {
      std::array<char, sizeof(T)> bytes{};
      take(sizeof(T)).copy(bytes.data(), sizeof(T));
      if (std::endian::native == std::endian::big) std::ranges::reverse(bytes);
      value = std::bit_cast<T>(bytes);
    } else {
      T::fields(value, *this);
    }
  }

  void get(bool& value) { value = take(1).front() != 0; }
  void get(std::string& text) { text = take(length()); }

  template <class T>
  void get(std::vector<T>& items) {
    items.clear();
    for (std::uint64_t left = length(); left > 0; --left) get(items.emplace_back());
  }

  std::string_view rest_;
};

std::string pack(const auto&... values) {
  Packer packer;
  packer(values...);
  return packer.take();
}

template <class T>
T unpack(std::string_view bytes) {
  T value{};
  Unpacker unpacker(bytes);
  unpacker(value);
  require_form(unpacker.at_end(), "there are stray bytes");
  return value;
}

}  // namespace svrsqp::data
