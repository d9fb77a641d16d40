#pragma once

#include <chrono>
#include <optional>
#include <string_view>

namespace svrsqp::cli {

/// One line on standard error, redrawn in place. It appears only on a terminal, once work has taken a while.
class ProgressBar {
 public:
  explicit ProgressBar(bool wanted);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  /// Without a fraction, the bar shows only that work goes on.
  void show(std::string_view label, std::optional<double> fraction, std::string_view detail);

  /// Frees the line for other text, until the next `show`.
  void clear() noexcept;

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_;
  bool visible_ = false;
  int frame_ = 0;
  Clock::time_point next_draw_;
};

}  // namespace svrsqp::cli
