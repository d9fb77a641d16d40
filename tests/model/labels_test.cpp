#include "model/labels.hpp"

#include <svrsqp/error.hpp>

#include "data/files.hpp"

namespace svrsqp::testing {
namespace {

class Labels : public FileTest {
 protected:
  std::vector<double> signs(std::vector<double> labels, const std::optional<std::string>& positive = {}) {
    const Index rows = std::ssize(labels);
    const Dataset data(Matrix::Ones(rows, 1), Vector::Map(labels.data(), rows));
    const Vector result =
        model::signs_of(data.targets(), model::find_classes(data, positive, warnings).positive_target);
    return {result.begin(), result.end()};
  }

  std::vector<std::string> warnings;
};

TEST_F(Labels, TheLargerOfTwoIsPositive) {
  EXPECT_THAT(signs({1, -1, 1}), ElementsAre(1, -1, 1));
  EXPECT_THAT(signs({0, 1, 0}), ElementsAre(-1, 1, -1));
  EXPECT_THAT(signs({2, 1, 1}), ElementsAre(1, -1, -1));
  EXPECT_THAT(signs({-3, -7}), ElementsAre(1, -1));
  EXPECT_THAT(signs({-1e308, 1e308}), ElementsAre(-1, 1));
  EXPECT_TRUE(warnings.empty());
}

TEST_F(Labels, AChosenLabelStandsAgainstAllOthers) {
  EXPECT_THAT(signs({1, 2, 3, 2}, "2"), ElementsAre(-1, 1, -1, 1));
  EXPECT_THAT(signs({1, -1}, "-1"), ElementsAre(-1, 1));
  EXPECT_THAT(signs({1, 2}, "+1.0"), ElementsAre(1, -1));
}

TEST_F(Labels, AChosenLabelMustBeANumberThatOccurs) {
  EXPECT_THAT(error_of([&] { signs({1, 2}, "3"); }),
              StartsWith("the positive label is 3, but no row has it"));
  for (const char* text : {"yes", "", "+", "1x", "+-1"}) {
    EXPECT_THAT(error_of([&] { signs({1, -1}, text); }), HasSubstr("it must be a number")) << text;
  }
}

TEST_F(Labels, ALoneLabelIsPositiveIfAboveZeroAndGetsAWarning) {
  EXPECT_THAT(signs({2, 2}), ElementsAre(1, 1));
  EXPECT_THAT(signs({0, 0}), ElementsAre(-1, -1));
  EXPECT_THAT(warnings, ElementsAre("every row has the label 2, which is taken as the positive class",
                                    "every row has the label 0, which is taken as the negative class"));
}

TEST_F(Labels, TextLabelsGoByTheirNames) {
  const auto classes_of = [&](const Vector& targets, const std::optional<std::string>& positive) {
    const DatasetExtras extras{.schema = {.labels = {"maybe", "no", "yes"}}};
    return model::find_classes({Matrix::Ones(3, 1), targets, {}, extras}, positive, warnings);
  };
  EXPECT_EQ(classes_of(Vector{{2, 1, 1}}, {}).positive, "yes");
  const model::Classes chosen = classes_of(Vector{{2, 1, 0}}, "no");
  EXPECT_EQ(chosen.positive_target, 1);
  EXPECT_THAT(chosen.labels, ElementsAre("maybe", "no", "yes"));
  EXPECT_THAT(error_of([&] { classes_of(Vector{{2, 1, 0}}, {}); }),
              StartsWith("row 3: label 'maybe' is a third class, after 'yes' and 'no'"));
  EXPECT_EQ(error_of([&] { classes_of(Vector{{2, 1, 1}}, "Yes"); }),
            "the positive label is 'Yes', but no row has it; the labels are 'no', 'yes'");
}

TEST_F(Labels, AThirdClassIsRefusedWithItsLine) {
  const Dataset data = read_dataset({file("1 1:1\n3 1:2\n\n1 1:3\n2 1:4\n4 1:5\n", "train")});
  const std::string message = error_of([&] { model::find_classes(data, {}, warnings); });
  EXPECT_THAT(message, StartsWith("train:5: label 2 is a third class, after 1 and 3"));
  EXPECT_THAT(message, HasSubstr("--positive"));
}

}  // namespace
}  // namespace svrsqp::testing
