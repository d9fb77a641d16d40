#include <gmock/gmock.h>

#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

using testing::HasSubstr;

TEST(Errors, GiveTheColumnAndTheCause) {
  const std::pair<const char*, const char*> cases[] = {
      {" ", "1: the constraint is empty"},
      {"x1 + x2", "8: expected '=', '<=' or '>=' and a right side, found the end"},
      {"x1 = ", "5: expected a number, a name or '(', found the end"},
      {"x1 + * 2 = 0", "6: expected a number, a name or '(', found '*'"},
      {"2x1 = 0", "2: expected an operator, found 'x1'"},
      {"(x1 = 0", "5: expected an operator or ')', found '='"},
      {"0 = (x1", "5: this '(' is never closed"},
      {"x1) = 0", "3: this ')' closes nothing"},
      {"`x1 = 0", "1: this backtick is never closed"},
      {"x1 % 2 = 0", "4: unexpected character '%'"},
      {"x1 = .", "6: unexpected character '.'"},
      {"x1 < 0", "4: a strict inequality may have no best point; write '<='"},
      {"x1 = x2 > 0", "9: a strict inequality may have no best point; write '>='"},
      {"x1 != 0", "4: '!=' cannot be a constraint"},
      {"x1 => 0", "4: the '=' comes second: write '>='"},
      {"abs(x1) <= 1", "1: 'abs' has no derivative at 0; in place of abs(e) <= c, write -c <= e <= c"},
      {"increasing(x1)", "1: there is nothing to order"},
      {"increasing(x1, x2) = 0", "20: expected the end after increasing(...), found '='"},
      {"increasing(x1 x2)", "15: expected an operator, ',' or ')', found 'x2'"},
      {"0 = decreasing(coef)", "5: decreasing(...) is a whole constraint"},
      {"increasng(coef)", "1: unknown function 'increasng'; did you mean 'increasing'?"},
      {"coef[1] = 0", "5: 'coef' takes no index"},
      {"sum(x1, x2) = 0", "7: expected ')', found ','; a function takes one argument"},
      {"log x1 = 0", "1: 'log' is a function; write log(...)"},
      {"x1(x2) = 0", "3: 'x1' is a column, not a function"},
      {"sqr(x1) = 0", "1: unknown function 'sqr'; did you mean 'sqrt'?"},
      {"tanh(x1) = 0",
       "1: unknown function 'tanh'; the functions are increasing, decreasing, sum, mean, exp, log, sqrt"},
      {"sum(coefs) = 0", "5: unknown name 'coefs'; did you mean 'coef'?"},
      {"intercept = 0", "1: the model has no intercept"},
      {"x1 = 1/0", "7: division by zero"},
      {"x1/(1 - 1) = 1", "3: division by zero"},
      {"x1/1e-320 = 1", "3: the divisor is too close to zero"},
      {"x1 = log(-1)", "6: the result is not a real number"},
      {"x1 = 10^400", "8: the result is not finite"},
      {"x1 = 1e999", "6: the number '1e999' is too large"},
      {"x1*1e200*1e200 = 1", "16: a constant is not finite"},
      {"(-2)^x1 = 1", "5: the base -2 is negative"},
      {"1 = 1", "3: there are no variables"},
      {"x1 = 1 = 2", "8: there are no variables"},
      {"x1 + 1 = x1", "8: there are no variables to constrain: they cancel"}};
  for (const auto& [text, message] : cases) {
    EXPECT_THAT(refusal(text), HasSubstr(std::string("constraint, column ") + message));
  }
}

TEST(Errors, PutTheCaretUnderThePlace) {
  EXPECT_EQ(refusal({"größe + 年齢 = agee", "rules.txt:3"}, ColumnNames({"größe", "年齢", "age"})),
            "rules.txt:3, column 14: unknown name 'agee'; did you mean 'age'?\n"
            "  größe + 年齢 = agee\n"
            "                 ^");
}

TEST(Errors, EscapeControlCharactersAndBrokenText) {
  EXPECT_EQ(refusal("x1\t= x2 \xff\x1b"),
            "constraint, column 9: expected an operator, found '\\xff'\n"
            "  x1\\x09= x2 \\xff\\x1b\n"
            "             ^");
}

TEST(Errors, ShowAWindowOfALongText) {
  const std::string message = refusal(repeated("x1 + ", 1000) + "*" + repeated(" + x1", 1000));
  EXPECT_THAT(message, HasSubstr("column 5001"));
  EXPECT_THAT(message, HasSubstr("\n  ..." + repeated("x1 + ", 8) + "* + x1"));
  EXPECT_THAT(message, testing::EndsWith("...\n" + std::string(45, ' ') + "^"));
  EXPECT_LT(refusal(repeated("z", 100'000)).size(), 300);
}

TEST(Errors, SuggestTheNearestName) {
  const ColumnNames names({"age", "hours-per-week", "Tenure", "intercept"});
  EXPECT_THAT(refusal("aeg = 0", names), HasSubstr("did you mean 'age'?"));
  EXPECT_THAT(refusal("TENURE = 0", names), HasSubstr("did you mean 'Tenure'?"));
  EXPECT_THAT(refusal("hours_per_week = 0", names), HasSubstr("did you mean '`hours-per-week`'?"));
  EXPECT_THAT(refusal("hours-per-week = 0", names), HasSubstr("in backticks: '`hours-per-week`'"));
  EXPECT_THAT(refusal("intercept = 0", names), HasSubstr("for the column, write `intercept`"));
  EXPECT_THAT(refusal("salary = 0", names), HasSubstr("unknown name 'salary'\n"));
}

TEST(Errors, TellTheRangeOfNumberedColumns) {
  EXPECT_THAT(refusal("x0 = 0", ColumnNames::numbered(5'000'000)), HasSubstr("columns are x1 to x5000000"));
  EXPECT_THAT(refusal("x999 = 0", ColumnNames::numbered(13, 0)), HasSubstr("columns are x0 to x12"));
}

}  // namespace
}  // namespace svrsqp::expression
