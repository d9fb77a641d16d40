#include "progress_bar.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <string>

#include "console.hpp"

namespace svrsqp::cli {
namespace {

constexpr std::chrono::milliseconds first_draw_delay{500};
constexpr std::chrono::milliseconds redraw_interval{100};
constexpr int bar_cells = 30;
constexpr std::string_view erase_line = "\r\x1b[K";

bool terminal_can_redraw() {
  const char* kind = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_columns() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string filled_bar(double fraction) {
  const double done = std::clamp(fraction, 0.0, 1.0);
  return fmt::format("[{:<{}}] {:3.0f}%", std::string(static_cast<int>(done * bar_cells), '='), bar_cells,
                     100 * done);
}

std::string bouncing_bar(int frame) {
  constexpr int travel = bar_cells - 3;
  const int offset = travel - std::abs(frame % (2 * travel) - travel);
  return fmt::format("[{:<{}}]", std::string(offset, ' ') + "<=>", bar_cells);
}

}  // namespace

ProgressBar::ProgressBar(bool wanted)
    : enabled_(wanted && terminal_can_redraw()), next_draw_(Clock::now() + first_draw_delay) {}

void ProgressBar::show(std::string_view label, std::optional<double> fraction, std::string_view detail) {
  if (!enabled_ || Clock::now() < next_draw_) return;
  next_draw_ = Clock::now() + redraw_interval;
  const std::string line =
      fmt::format("{} {} {}", label, fraction ? filled_bar(*fraction) : bouncing_bar(frame_++), detail);
  // A line that wrapped could not be erased.
  print_note(fmt::format("{}{}", erase_line, line.substr(0, terminal_columns() - 1)));
  visible_ = true;
}

void ProgressBar::clear() noexcept {
  if (!visible_) return;
  print_note(erase_line);
  visible_ = false;
  next_draw_ = {};
}

}  // namespace svrsqp::cli
