#include "data/files.hpp"

namespace svrsqp::testing {
namespace {

using SmallFiles = FileTest;

TEST_F(SmallFiles, EqualitiesInEveryForm) {
  const std::vector<std::string> forms{
      "1,0.5,3\n4,5,-6\n",
      "\ufeff 1 , \"0.5\",+3\r\n\r\n,,\r\n4,5,-6e0,",
      "# a, b\n1 0.5 3\n4\t5\t-6 # last\n",
      "sep=;\n1;0,5;3\n4;5;-6\n",
      "1,\"0,5\",3\n4,5,-6\n",
      utf16(u"\ufeff1,0.5,3\r\n4,5,-6\r\n"),
  };
  for (const std::string& form : forms) {
    const LinearEqualities equalities = read_equalities(file(form), 2);
    ASSERT_EQ(equalities.a.rows(), 2);
    ASSERT_EQ(equalities.a.cols(), 2);
    EXPECT_THAT(std::vector(equalities.a.data(), equalities.a.data() + 4), ElementsAre(1, 0.5, 4, 5)) << form;
    EXPECT_THAT(list_of(equalities.b), ElementsAre(3, -6)) << form;
    EXPECT_EQ(equalities.source, "f");
  }
}

TEST_F(SmallFiles, FaultyEqualities) {
  const auto error = [](const char* text) { return error_of([&] { read_equalities(file(text), 2); }); };
  EXPECT_THAT(error("1,2,3\n\n1,2\n"), ::testing::MatchesRegex("f:3: expected 3 numbers .* found 2"));
  EXPECT_EQ(error("1,,3\n"), "f:1: field 2 is empty");
  EXPECT_EQ(error("a,b,c\n"), "f:1: 'a' is not a number");
  EXPECT_EQ(error("1,nan,3\n"), "f:1: 'nan' is not finite");
  EXPECT_EQ(error("1,2,3\n#N/A,2,3\n"), "f:2: '#N/A' is not a number");
  EXPECT_THAT(error("1;1,250;3\n"), StartsWith("f:1: '1,250' is ambiguous"));
  EXPECT_THAT(error("\n"), StartsWith("f: the file is empty"));
}

TEST_F(SmallFiles, Numbers) {
  EXPECT_THAT(list_of(read_numbers(file("1, 2 3\r\n\n\"4\" \"5\",\n-6e-1"))),
              ElementsAre(1, 2, 3, 4, 5, -0.6));
  EXPECT_EQ(error_of([] { read_numbers(file("1\n2x\n")); }), "f:2: '2x' is not a number");
  EXPECT_THAT(error_of([] { read_numbers(file("")); }), StartsWith("f: the file is empty"));
}

TEST_F(SmallFiles, Constraints) {
  std::vector<std::string> found;
  for (const ConstraintText& constraint :
       read_constraints(file("\ufeff# rules\r\n  `a#b` = 1 # it's one\r\n\r\nf(\"#\") = z[O'Neil] # two"))) {
    found.push_back(constraint.place + " " + constraint.text);
  }
  EXPECT_THAT(found, ElementsAre("f:2 `a#b` = 1", "f:4 f(\"#\") = z[O'Neil]"));
  EXPECT_TRUE(read_constraints(file("# x1 = 0\n")).empty());
  EXPECT_THAT(error_of([] { read_constraints(file("\n")); }), StartsWith("f: the file is empty"));
  EXPECT_THAT(error_of([] { read_constraints(file("caf\xe9 = 1")); }), HasSubstr("not valid UTF-8"));
}

}  // namespace
}  // namespace svrsqp::testing
