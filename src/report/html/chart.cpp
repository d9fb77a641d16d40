#include "report/html/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace svrsqp::report {
namespace {

// The edges of the plotting area, in pixels.
constexpr double plot_left = 64;
constexpr double plot_top = 8;
constexpr double plot_bottom = 200;
constexpr double right_margin = 16;

// 1, 2 or 5 times a power of 10, for at most six steps.
double round_step(double width) {
  const double power = std::pow(10.0, std::floor(std::log10(width / 6)));
  for (const double multiple : {1, 2, 5}) {
    if (6 * multiple * power >= width) return multiple * power;
  }
  return 10 * power;
}

}  // namespace

void Axis::include(double value) {
  if (!std::isfinite(value)) return;
  value = std::clamp(value, -1e300, 1e300);  // The width must be finite too
  least_ = std::min(least_, value);
  most_ = std::max(most_, value);
}

Axis::Range Axis::range() const {
  if (least_ > most_) return {0, 1};
  const double size = std::max(std::abs(least_), std::abs(most_));
  const double narrowest = kind_ == Kind::logarithmic ? 2 : size < 1e-300 ? 1 : 1e-4 * size;
  const double width = 1.06 * std::max(most_ - least_, narrowest);
  return {(least_ + most_ - width) / 2, width};
}

double Axis::fraction(double value) const {
  const auto [low, width] = range();
  return std::clamp((value - low) / width, 0.0, 1.0);
}

std::vector<Axis::Tick> Axis::ticks() const {
  const auto [low, width] = range();
  const bool is_linear = kind_ == Kind::linear;
  const double step = is_linear ? round_step(width) : std::max(1.0, round_step(width));
  std::vector<Tick> found;
  for (auto k = static_cast<int>(std::ceil(low / step)); k * step <= low + width; ++k) {
    const double value = k * step;
    found.push_back({fraction(value), is_linear ? fmt::format("{:.6g}", value)
                                      : k == 0  ? std::string("1")
                                                : fmt::format("1e{:.0f}", value)});
  }
  return found;
}

std::string Chart::point(double at_x, double at_y) const {
  return fmt::format("{:.1f} {:.1f}", std::lerp(plot_left, width - right_margin, x.fraction(at_x)),
                     std::lerp(plot_bottom, plot_top, y.fraction(at_y)));
}

std::string Chart::figure(std::string_view caption, std::string_view x_label, std::string_view marks) const {
  const double right = width - right_margin;
  std::string grid;
  std::string labels;
  for (const Axis::Tick& tick : x.ticks()) {
    const double at = std::lerp(plot_left, right, tick.fraction);
    grid += fmt::format("M{:.1f} {}V{}", at, plot_top, plot_bottom);
    labels += fmt::format(R"(<text x="{:.1f}" y="{}">{}</text>)", at, plot_bottom + 16, tick.label);
  }
  for (const Axis::Tick& tick : y.ticks()) {
    const double at = std::lerp(plot_bottom, plot_top, tick.fraction);
    grid += fmt::format("M{} {:.1f}H{}", plot_left, at, right);
    labels +=
        fmt::format(R"(<text class="end" x="{}" y="{:.1f}">{}</text>)", plot_left - 6, at + 4, tick.label);
  }
  return fmt::format(R"(<figure><figcaption>{}</figcaption><svg role="img" viewBox="0 0 {} {}">)"
                     R"(<path class="grid" d="{}"/>{}<text x="{}" y="{}">{}</text>{}</svg></figure>)"
                     "\n",
                     caption, width, plot_bottom + 38, grid, labels, (plot_left + right) / 2,
                     plot_bottom + 33, x_label, marks);
}

}  // namespace svrsqp::report
