#pragma once

#include <span>
#include <svrsqp/types.hpp>

namespace svrsqp::data {

/// Whether the values that are not 0 are all the same, as in one-hot data.
struct Uniformity {
  double value = 0;  ///< The first of them, if there is one
  bool holds = true;

  void add(double other) {
    if (value == 0) value = other;
    holds = holds && (other == 0 || other == value);
  }

  void add(std::span<const double> values) {
    for (std::size_t k = 0; k < values.size() && holds; ++k) add(values[k]);
  }

  void add(const Uniformity& other) {
    add(other.value);
    holds = holds && other.holds;
  }

  double pattern_value() const { return holds && value != 0 ? value : 1; }

  static void fields(auto& self, auto& archive) { archive(self.value, self.holds); }
};

/// Of finite values.
struct ValueStatistics {
  Index nonzeros = 0;
  double magnitude = 0;  ///< The largest absolute value
  double sum = 0;
  double absolute_sum = 0;

  void add(std::span<const double> values);
  void add(const ValueStatistics& other);

  static void fields(auto& self, auto& archive) {
    archive(self.nonzeros, self.magnitude, self.sum, self.absolute_sum);
  }
};

Index count_nonzeros(std::span<const double> values);

inline bool are_finite(std::span<const double> values) {
  return (Vector::Map(values.data(), std::ssize(values)) * 0.0).sum() == 0;
}

}  // namespace svrsqp::data
