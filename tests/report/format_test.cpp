#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>
#include <svrsqp/report.hpp>

namespace svrsqp {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;
using Json = nlohmann::ordered_json;

constexpr double infinity = std::numeric_limits<double>::infinity();

Fit small_fit() {
  Fit fit;
  fit.result.status = Status::budget_exhausted;
  fit.result.message = "out of epochs";
  fit.result.warnings = {"careful"};
  fit.result.method = Method::sto_sqp;
  fit.result.objective = 0.375;
  fit.result.feasibility = 1e-16;
  fit.result.stationarity = 4e-3;
  fit.result.epochs = 10.5;
  fit.result.seconds = 2;
  fit.names = ColumnNames({"weight", "age"});
  fit.coefficients = Vector{{0.25, -3}};
  fit.intercept = -1.5;
  fit.constraints = {{"coef = 1", "age = 1", -4, 0.125, true}};
  return fit;
}

TEST(JsonReport, HasEveryKeyInOrder) {
  EXPECT_EQ(Json::parse(format_json(small_fit(), 0.5)), Json::parse(R"({
    "status": "budget_exhausted", "message": "out of epochs", "warnings": ["careful"], "method": "sto-sqp",
    "objective": 0.375, "feasibility": 1e-16, "stationarity": 4e-3, "epochs": 10.5,
    "seconds": {"read": 0.5, "solve": 2}, "intercept": -1.5, "coefficients": {"weight": 0.25, "age": -3},
    "intercept_standard_error": null, "standard_errors": null,
    "constraints": [{"source": "coef = 1", "row": "age = 1", "value": -4, "multiplier": 0.125, "active": true}]
  })"));
}

TEST(JsonReport, WritesNullForWhatHasNoValueAndKeepsEmptyContainers) {
  Fit fit;
  fit.result.feasibility = infinity;
  const Json json = Json::parse(format_json(fit));
  for (const char* key : {"objective", "feasibility", "intercept"})
    EXPECT_TRUE(json.at(key).is_null()) << key;
  EXPECT_TRUE(json.at("seconds").at("read").is_null());
  EXPECT_EQ(json.at("warnings"), Json::array());
  EXPECT_EQ(json.at("coefficients"), Json::object());
  EXPECT_EQ(json.at("constraints"), Json::array());
}

TEST(ShownText, HasNoControlOrDirectionCharacters) {
  const std::string name =
      "\x01\n\x1b\x7f\u0080\u009f\u061c\u200e\u200f\u2028\u202a\u202e\u2066\u2069 é\u200dא";
  const std::string shown = R"(\x01\x0a\x1b\x7f\u0080\u009f\u061c\u200e\u200f\u2028\u202a\u202e\u2066\u2069)"
                            " é\u200dא";
  Fit fit = small_fit();
  fit.names = ColumnNames({name, "b"});
  EXPECT_THAT(format_summary(fit), HasSubstr(shown));
  EXPECT_THAT(format_html(fit), HasSubstr(shown));
  EXPECT_THAT(format_json(fit), HasSubstr(R"(\u0001\n\u001b\u007f\u0080\u009f\u061c\u200e)"));
  EXPECT_EQ(Json::parse(format_json(fit)).at("coefficients").begin().key(), name);
}

TEST(JsonReport, EscapesTextAndReplacesInvalidUtf8) {
  Fit fit = small_fit();
  fit.names = ColumnNames({"a\"b\n", "caf\xe9"});
  fit.constraints[0].source = "\xff = 1";
  const Json json = Json::parse(format_json(fit));
  EXPECT_EQ(json.at("coefficients"), (Json{{"a\"b\n", 0.25}, {"caf\uFFFD", -3}}));
  EXPECT_EQ(json.at("constraints").at(0).at("source"), "\uFFFD = 1");
}

TEST(JsonReport, KeepsManyCoefficientsInColumnOrder) {
  constexpr Index count = 200'000;
  Fit fit;
  fit.names = ColumnNames::numbered(count);
  fit.coefficients = Vector::Ones(count);
  const std::string text = format_json(fit);
  std::size_t place = 0;
  for (Index j = 0; j < count; ++j) place = text.find('"' + fit.names[j] + '"', place);
  EXPECT_NE(place, std::string::npos);
}

TEST(Reports, KeepEveryBitOfANumber) {
  EXPECT_TRUE(rc::check([] {
    const auto value = std::bit_cast<double>(*rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
    RC_PRE(std::isfinite(value));
    Fit fit;
    fit.result.objective = value;
    fit.result.history = {{.epochs = value}};
    RC_ASSERT(Json::parse(format_json(fit)).at("objective").get<double>() == value);
    const std::string trace = format_trace(fit.result.history);
    RC_ASSERT(std::strtod(trace.c_str() + trace.find('\n'), nullptr) == value);
  }));
}

TEST(TraceReport, LeavesUndefinedFieldsEmpty) {
  const std::vector<Iteration> history{{0, 0, 0, infinity, 1, 2, undefined, 0.1},
                                       {1, 2.5, 0.25, 0.5, 1e-9, 3, 1, undefined}};
  EXPECT_EQ(format_trace(history),
            "epochs,seconds,objective,feasibility,stationarity,step_size,merit_parameter\n"
            "0,0,,1,2,,0.1\n"
            "2.5,0.25,0.5,1e-09,3,1,\n");
}

TEST(TableReport, LinesUpUnderItsHeader) {
  const std::string row = format_table_row({12, 2.5, 0.25, -0.5, 1e-9, 3, undefined, 0.1});
  EXPECT_EQ(format_table_header(),
            " iter    epochs  seconds       objective feasibility stationarity      step     merit\n");
  EXPECT_EQ(row, "   12      2.50    0.250 -5.00000000e-01    1.00e-09     3.00e+00         -  1.00e-01\n");
}

TEST(SummaryReport, ShowsCoefficientsConstraintsAndOutcome) {
  const std::string text = format_summary(small_fit());
  for (const char* line : {"weight +0.25\nage +-3\nintercept +-1.5\n", "age = 1 +-4 +yes +0.125\n",
                           "sensitivity", "Status +budget_exhausted: out of epochs\n", "Objective +0.375\n",
                           "Feasibility +1e-16\n", "Stationarity +0.004\n"}) {
    EXPECT_THAT(text, ContainsRegex(line));
  }
}

TEST(Reports, ShowStandardErrorsAndTheirNotes) {
  Fit fit = small_fit();
  fit.standard_errors = {.coefficients = Vector{{undefined, 0}}, .intercept = 0.5, .notes = {"given much"}};
  for (const char* line : {"weight +0.25 +none\n", "age +-3 +0 +fixed\n",
                           "intercept +-1.5 +0.5 +-2.48 to -0.52\n", "\nGiven much.\n"}) {
    EXPECT_THAT(format_summary(fit), ContainsRegex(line));
  }
  const Json json = Json::parse(format_json(fit));
  EXPECT_EQ(json.at("standard_errors").dump(), R"({"weight":null,"age":0.0})");
  EXPECT_EQ(json.at("intercept_standard_error").dump(), "0.5");
  EXPECT_EQ(json.at("warnings").dump(), R"(["careful","given much"])");
}

TEST(HtmlReport, StaysSmallAndDrawsOnlyFiniteNumbers) {
  constexpr Index count = 5000;
  for (const double value : {0.0, 1e-320, 1e308, infinity, undefined}) {
    Fit fit = small_fit();
    fit.names = ColumnNames::numbered(count);
    fit.coefficients = Vector::Constant(count, value);
    fit.coefficients[0] = -value;
    fit.standard_errors = {.coefficients = fit.coefficients};
    fit.constraints.assign(count, {std::string(1000, '<'), "caf\xe9 >= 0", value, value, true});
    fit.result.history.assign(count, {.objective = value, .feasibility = value, .stationarity = value});
    const std::string page = format_html(fit);
    EXPECT_LT(page.size(), 80'000U) << value;
    EXPECT_THAT(page, HasSubstr(R"(caf\xe9 &gt;= 0)"));
    for (const char* bad : {"nan%", "nan ", "nan\"", "inf%", "<<"})
      EXPECT_EQ(page.find(bad), std::string::npos) << value << bad;
  }
  EXPECT_THAT(format_html(Fit{}), HasSubstr("</html>"));
}

TEST(SummaryReport, LeavesOutWhatDoesNotApply) {
  const std::string text = format_summary(Fit{});
  EXPECT_THAT(text, Not(HasSubstr("intercept")));
  EXPECT_THAT(text, Not(HasSubstr("Constraint")));
  EXPECT_THAT(text, ContainsRegex("Objective +undefined"));
}

}  // namespace
}  // namespace svrsqp
