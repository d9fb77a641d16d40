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
    const Vector result = model::signed_labels(data, positive, warnings);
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

TEST_F(Labels, AThirdClassIsRefusedWithItsLine) {
  const Dataset data = read_dataset({file("1 1:1\n3 1:2\n\n1 1:3\n2 1:4\n4 1:5\n", "train")});
  const std::string message = error_of([&] { model::signed_labels(data, {}, warnings); });
  EXPECT_THAT(message, StartsWith("train:5: label 2 is a third class, after 1 and 3"));
  EXPECT_THAT(message, HasSubstr("--positive"));
}

}  // namespace
}  // namespace svrsqp::testing
