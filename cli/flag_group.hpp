#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <memory>
#include <string>

namespace svrsqp::cli {

inline constexpr std::size_t help_indent = 30;

/// CLI11 indents the lines of a description, but does not break them.
inline std::string wrap_help(std::string text) {
  constexpr std::size_t width = 100 - help_indent;
  for (std::size_t start = 0; text.size() - start > width;) {
    const std::size_t space = text.rfind(' ', start + width);
    if (space == std::string::npos || space < start) break;
    text[space] = '\n';
    start = space + 1;
  }
  return text;
}

/// Adds flags under one heading of the help.
struct FlagGroup {
  using Setter = std::function<void(const std::string&)>;

  CLI::App& command;
  std::string heading;

  /// A flag with one value. If it is repeated, the last one counts.
  CLI::Option* value(const std::string& flag, const std::string& placeholder, const std::string& help,
                     const Setter& set) const {
    auto take = [shared = std::make_shared<const Setter>(set)](const CLI::results_t& values) {
      (*shared)(values.back());
      return true;
    };
    return command.add_option(flag, CLI::callback_t(std::move(take)), wrap_help(help))
        ->option_text(placeholder)
        ->take_last()
        ->group(heading);
  }

  /// A flag that may be repeated. It takes one value each time, so that it never swallows DATA.
  void repeated(const std::string& flag, const std::string& placeholder, const std::string& help,
                const Setter& add) const {
    value(flag, placeholder, help, add)->trigger_on_parse();
  }

  template <class Field>
  void toggle(const std::string& flag, const std::string& help, Field& field, bool setting = true) const {
    command.add_flag_callback(flag, [&field, setting] { field = setting; }, wrap_help(help))->group(heading);
  }
};

}  // namespace svrsqp::cli
