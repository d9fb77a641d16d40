#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace svrsqp::report {

/// A range of numbers, with round ones to mark.
class Axis {
 public:
  /// A logarithmic axis is given exponents, and marks whole ones as powers of 10.
  enum class Kind { linear, logarithmic };

  explicit Axis(Kind kind = Kind::linear) : kind_(kind) {}

  /// Ignores what is not finite.
  void include(double value);

  /// From 0 at the low end to 1 at the high one, clipped to those.
  double fraction(double value) const;

  struct Tick {
    double fraction;
    std::string label;
  };
  std::vector<Tick> ticks() const;

 private:
  struct Range {
    double low;
    double width;
  };
  Range range() const;

  Kind kind_;
  double least_ = std::numeric_limits<double>::infinity();
  double most_ = -std::numeric_limits<double>::infinity();
};

/// An SVG with two axes. Its labels and marks are markup, so they must not come from users.
struct Chart {
  double width;
  Axis x{};
  Axis y{};

  /// A point in a path's data.
  std::string point(double at_x, double at_y) const;

  std::string figure(std::string_view caption, std::string_view x_label, std::string_view marks) const;
};

}  // namespace svrsqp::report
