#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <svrsqp/options.hpp>
#include <svrsqp/report.hpp>

namespace svrsqp::testing {
namespace {

constexpr const char* regenerate = "SVRSQP_UPDATE_DOCS=1 ./test -R OptionsPage";

std::string markdown_cell(const std::string& text) {
  std::string cell;
  for (const char letter : text) {
    if (letter == '|' || letter == '*') cell += '\\';
    cell += letter;
  }
  return cell;
}

std::string options_page() {
  std::string page = fmt::format(
      "# Solver options\n\n"
      "Each option is a flag of `svrsqp fit` and a field of `svrsqp::Options`, with `_` for `-`: "
      "`--batch-size` is\n"
      "`batch_size`. [command.md](command.md) has the other flags.\n\n"
      "This page is generated from `describe_options()`, by `{}`.\n",
      regenerate);
  std::string group;
  for (OptionDescription option : describe_options()) {
    if (option.group != group) {
      group = option.group;
      page += fmt::format("\n## {}\n\n| Flag | Meaning | Values | Default |\n|---|---|---|---|\n", group);
    }
    std::ranges::replace(option.name, '_', '-');
    page += fmt::format("| `--{} {}` | {} | {} | {} |\n", option.name, option.value_name,
                        markdown_cell(option.help), markdown_cell(option.rule),
                        markdown_cell(option.default_text));
  }
  return page;
}

TEST(OptionsPage, IsCurrent) {
  if (std::getenv("SVRSQP_UPDATE_DOCS") != nullptr) write_file(SVRSQP_OPTIONS_PAGE, options_page());
  std::ostringstream page;
  page << std::ifstream(SVRSQP_OPTIONS_PAGE).rdbuf();
  EXPECT_EQ(page.str(), options_page()) << "To regenerate the page: " << regenerate;
}

}  // namespace
}  // namespace svrsqp::testing
