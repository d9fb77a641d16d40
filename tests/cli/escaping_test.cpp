#include <fmt/format.h>

#include "command.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::HasSubstr;

class Escaping : public Command {
 protected:
  Escaping() {
    std::string table = fmt::format("y{0},n{0},g{0},empty{0}\n", raw);
    for (int i = 0; i < 24; ++i)
      table +=
          fmt::format("{1}{0},{2},{3}{0},\n", raw, i % 5 < 2 ? "no" : "yes", i % 7, i % 2 == 0 ? "a" : "b");
    folder.write("table" + raw, table);
  }

  void expect_escaped(const std::string& text) const {
    EXPECT_THAT(text, HasSubstr(shown));
    for (const char* character : {"\x1b", "\x7f", "\u009b", "\u200f"})
      EXPECT_EQ(text.find(character), std::string::npos) << text;
  }

  const std::string raw = "\x1b\x7f\u009b\u200f_";
  const std::string shown = R"(\x1b\x7f\u009b\u200f_)";
  const std::string fit = fmt::format("fit 'table{0}' --target 'y{0}' --constraint '`n{0}` <= 1' ", raw);
};

TEST_F(Escaping, TheSummaryTheLogAndTheReportShowEscapes) {
  const Outcome outcome =
      run(fit + fmt::format("--standard-errors --report page --checkpoint 'c{}' --resume", raw));
  EXPECT_EQ(outcome.status, 0);
  for (const std::string& text : {outcome.out, outcome.err, folder.read("page")}) expect_escaped(text);
}

TEST_F(Escaping, ErrorsShowEscapes) {
  for (const char* flag : {"", "--loss", "--l2", "--method", "--ignore", "--positive", "--encoding",
                           "--start", "--constraint", "--constraints", "--tol"}) {
    const Outcome outcome = run(fit + fmt::format("{} '{}'", flag, raw));
    EXPECT_EQ(outcome.status, 2) << flag;
    expect_escaped(outcome.err);
  }
}

TEST_F(Escaping, OnlyAnExcerptWithItsCaretHasLineBreaks) {
  expect_refusal("fit 'a\nsvrsqp: b'", R"(a\x0asvrsqp: b: cannot open)");
  expect_refusal("fit data --constraint 'x1 = )'", "\n  x1 = )\n       ^\n");
}

TEST_F(Escaping, DataOutputsKeepTheText) {
  const Outcome outcome = run(fit + "--json --model model");
  for (const std::string& json : {outcome.out, folder.read("model")})
    EXPECT_TRUE(Json::parse(json).at("coefficients").contains(fmt::format("g{0}[a{0}]", raw)));
  EXPECT_THAT(run(fmt::format("predict model 'table{}'", raw)).out, HasSubstr(",yes" + raw + '\n'));
}

}  // namespace
}  // namespace svrsqp::testing
