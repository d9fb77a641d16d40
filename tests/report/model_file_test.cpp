#include <rapidcheck.h>

#include <bit>
#include <fstream>
#include <numbers>
#include <sstream>
#include <svrsqp/error.hpp>
#include <svrsqp/predict.hpp>

#include "data/columns.hpp"
#include "support/errors.hpp"

namespace svrsqp::testing {
namespace {

std::string version_one_text() {
  std::ostringstream text;
  text << std::ifstream(SVRSQP_MODEL_V1).rdbuf();
  return text.str();
}

std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

double any_finite_number() {
  const auto value = std::bit_cast<double>(*rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
  return std::isfinite(value) && *rc::gen::inRange(0, 8) > 0 ? value : -0.0;
}

std::vector<std::string> distinct_texts(int count) {
  constexpr const char* pieces[] = {"", "a", "x0", "\"", "\\", "\n", "\x01", "é", "😀", " ", "{"};
  std::vector<std::string> texts(count);
  for (int k = 0; k < count; ++k) texts[k] = pieces[*rc::gen::inRange(0, 11)] + std::to_string(count - k);
  return texts;
}

Model any_model() {
  Model model{.loss = static_cast<Loss>(*rc::gen::resize(100, rc::gen::inRange(0, 6)))};
  if (model.loss == Loss::tweedie) model.tweedie_power = 1 + 1.0 / *rc::gen::inRange(2, 99);
  if (model.loss == Loss::huber) model.huber_threshold = 0.1 * *rc::gen::inRange(1, 99);
  if (model.loss == Loss::logistic) {
    model.schema.labels = model.classes = distinct_texts(3);
    model.positive = model.classes[1];
  }
  const int count = *rc::gen::inRange(1, 13);
  const int naming = *rc::gen::resize(100, rc::gen::inRange(0, 4));
  model.names = naming < 2 ? ColumnNames::numbered(count, naming) : ColumnNames(distinct_texts(count));
  if (naming == 3) {
    model.schema.columns = distinct_texts(count);
    model.schema.exposure = "years";
    for (const std::string& name : model.schema.columns) {
      const int levels = *rc::gen::inRange(0, 4);
      model.schema.features.push_back({name, distinct_texts(levels), levels > 2});
    }
    model.names = data::coefficient_names(model.schema);
  }
  model.coefficients.resize(model.names.size());
  for (double& value : model.coefficients) value = any_finite_number();
  if (*rc::gen::inRange(0, 2) > 0) model.intercept = any_finite_number();
  return model;
}

TEST(ModelFile, KeepsEveryNameAndEveryBit) {
  EXPECT_TRUE(rc::check([] {
    const Model model = any_model();
    const Model read = parse_model(format_model(model));
    RC_ASSERT(format_model(read) == format_model(model));
    bool same = read.loss == model.loss && read.tweedie_power == model.tweedie_power &&
                read.huber_threshold == model.huber_threshold && read.positive == model.positive &&
                read.classes == model.classes && read.schema.labels == model.schema.labels &&
                read.schema.columns == model.schema.columns &&
                read.schema.exposure == model.schema.exposure &&
                bits_of(read.intercept.value_or(1)) == bits_of(model.intercept.value_or(1));
    for (Index j = 0; j < model.names.size(); ++j) {
      same = same && read.names[j] == model.names[j] &&
             bits_of(read.coefficients[j]) == bits_of(model.coefficients[j]);
    }
    RC_ASSERT(same);
  }));
}

TEST(ModelFile, VersionOneStillPredicts) {
  const Predictions predicted = predict(load_model(SVRSQP_MODEL_V1),
                                        {{.name = "region", .codes = {0, 1, -1}, .levels = {"north", "east"}},
                                         {"days", {1, 2, 1}},
                                         {"base", {0, 0, 1}},
                                         {"price", {10, 0, 5}},
                                         {"count", {1, 3, 4}},
                                         {.name = "sold", .codes = {0, 1, 0}, .levels = {"no", "yes"}}});
  const double eta[] = {0.25, 0.5 + std::numbers::ln2, -1};
  for (Index i = 0; i < 3; ++i) EXPECT_NEAR(predicted.values[i], 1 / (1 + std::exp(-eta[i])), 1e-15);
  EXPECT_EQ(predicted.accuracy, 7.0 / 8);
}

TEST(ModelFile, NamesWhatIsWrong) {
  const std::string cases[][3] = {
      {"\"format_version\": 1", "\"format_version\": 2", "format_version is 2, which is newer"},
      {"\"format_version\": 1", R"("format_version": "1")", "'format_version' must be a number"},
      {"svrsqp model", "other", "not a model file"},
      {"logistic", "probit", "loss is 'probit'"},
      {"\"logistic\"", R"("tweedie", "tweedie_power": 3)", "tweedie_power is 3"},
      {"\"positive\"", "\"other\"", "'positive' is missing"},
      {"\"intercept\"", "\"other\"", "'intercept' is missing"},
      {"\"east\"", "7", "'schema.features[1].levels[0]' must be text"},
      {"\"NA\"", "\"north\"", "both named"},
      {"\"price\": -0.1, ", "", "'coefficients.price' is missing"},
      {"-0.1", "-0.1, \"extra\": 1", "4 coefficients and 3 names"},
      {"-0.1", "1e999", "overflow"},
      {"-0.1", "NaN", "line 20"},
      {"0.5", std::string(20000, '[') + std::string(20000, ']'), "'intercept' must be a number"},
  };
  for (const auto& [old_text, new_text, message] : cases) {
    std::string text = version_one_text();
    text.replace(text.find(old_text), old_text.size(), new_text);
    const std::string error = refusal<InputError>([&] { parse_model(text, "m.json"); });
    EXPECT_THAT(error, StartsWith("m.json: "));
    EXPECT_THAT(error, HasSubstr(message));
  }
}

TEST(ModelFile, RefusesEveryTruncation) {
  const std::string text = version_one_text();
  for (std::size_t length = 0; length < text.rfind('}'); length += 3) {
    EXPECT_THAT(refusal<InputError>([&] { parse_model(text.substr(0, length)); }),
                HasSubstr("not a whole model"));
  }
}

TEST(ModelFile, RefusesToWriteWhatItCouldNotRead) {
  const auto refusal_of = [](const std::string& name, double value) {
    return refusal(
        [&] { format_model({.names = ColumnNames({name}), .coefficients = Vector::Constant(1, value)}); });
  };
  EXPECT_THAT(refusal_of("caf\xe9", 1), HasSubstr("not UTF-8"));
  EXPECT_THAT(refusal_of("a", std::nan("")), HasSubstr("must be finite"));
}

}  // namespace
}  // namespace svrsqp::testing
