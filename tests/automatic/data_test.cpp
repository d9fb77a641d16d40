// Data with no unique minimiser, with none at all, or with very few rows.

#include "shapes.hpp"

namespace svrsqp::testing {
namespace {

TEST_P(EveryShape, DuplicateConstantAndZeroColumnsAddNothingToTheFit) {
  const auto with_first_columns = [&](bool redundant) {
    Sample changed = sample;
    changed.change([&](Index row, Index column, double value) {
      if (column == 1) return redundant ? sample.features.values[sample.features.starts[row]] : 0;
      if (column == 3) return 0.0;
      return value;
    });
    if (redundant) {  // One more column, a multiple of the column of ones
      SparseRows wider{.columns = n + 1};
      for (Index k = 0; k < std::ssize(changed.features.values); ++k) {
        wider.indices.push_back(changed.features.indices[k]);
        wider.values.push_back(changed.features.values[k]);
        if (k + 1 < changed.features.starts[wider.starts.size()]) continue;
        wider.indices.push_back(n);
        wider.values.push_back(5);
        wider.starts.push_back(std::ssize(wider.values));
      }
      changed.features = wider;
    }
    return Problem{.objective = changed.objective(0)};
  };
  const Problem problem = with_first_columns(true);
  const Result result = solve(problem);
  EXPECT_TRUE(is_solved(problem, result));
  EXPECT_NEAR(result.objective, solve(with_first_columns(false)).objective, 1e-9);
  // A column whose few entries are tiny rightly gets a large coefficient, so each is weighed by its column.
  const Vector scales = problem.objective->traits().scales;
  EXPECT_LE((scales.size() > 0 ? result.x.cwiseProduct(scales) : result.x).cwiseAbs().maxCoeff(), 100);
}

TEST(Data, FitTakesDuplicateConstantAndZeroColumnsBesideTheIntercept) {
  for (const Index rows : {100, 10000}) {
    RandomData random(5);
    const Matrix clean = random.matrix(rows, 4);
    const Vector labels = random.labels(clean);
    Matrix features = Matrix::Zero(rows, 7);
    features.leftCols(4) = clean;
    features.col(4) = clean.col(3);
    features.col(5).setConstant(3);
    const ModelSpec model{.constraints = {"x1 + x2 = 1"}};
    const Dataset data(features, labels);
    const Result result = fit(data, model).result;
    EXPECT_TRUE(is_solved(make_problem(data, model), result)) << rows << " rows";
    EXPECT_NEAR(result.objective, fit({clean, labels}, model).result.objective, 1e-9);
    EXPECT_LE(result.x.cwiseAbs().maxCoeff(), 100);
  }
}

// Each distinct row can be fitted exactly, and has one label twice and the other once.
TEST_P(EveryShape, FitsMoreColumnsThanRows) {
  Shape shape = GetParam();
  shape.distinct_rows = std::min<Index>(n / 5, 50);
  const Problem problem{Sample(shape).objective(0), {sum_is(1, n)}};
  const Result result = solve(problem);
  EXPECT_TRUE(is_solved(problem, result));
  EXPECT_NEAR(result.objective, std::log(3.0) - 2 * std::log(2.0) / 3, 1e-9);
  EXPECT_LE(result.x.cwiseAbs().maxCoeff(), 100);
}

TEST_P(EveryShape, SolvesASingleTerm) {
  sample.labels = Vector::Ones(1);
  sample.features.starts.resize(2);
  sample.features.indices.resize(sample.features.starts[1]);
  sample.features.values.resize(sample.features.starts[1]);
  for (const Problem& problem :
       {sample.problem(), sample.problem({sum_is(1, n)}), sample.problem({squared_norm_is(0.25)})}) {
    EXPECT_TRUE(is_solved(problem, solve(problem)));
  }
}

TEST_P(EveryShape, TakesABatchSizeAboveTheNumberOfTerms) {
  const Problem problem = sample.problem({sum_is(1, n)});
  EXPECT_TRUE(is_solved(problem, solve(problem, {.batch_size = 1000000})));
}

auto warns_of_separation() {
  return ::testing::Contains(::testing::AllOf(HasSubstr("separat"), HasSubstr("--l2")));
}

auto is_silent_on_separation() { return ::testing::Not(::testing::Contains(HasSubstr("separat"))); }

// The sign of the first column gives the label.
Sample with_complete_separation(const Shape& shape) {
  Sample sample(shape);
  for (Index i = 0; i < sample.labels.size(); ++i) {
    sample.labels[i] = std::copysign(1.0, sample.features.values[sample.features.starts[i]]);
  }
  return sample;
}

// The first column marks a few rows, all of one class.
Sample with_a_one_label_column(const Shape& shape) {
  Sample sample(shape);
  sample.change([&](Index row, Index column, double value) {
    if (column != 0) return value;
    return row % 30 == 1 ? 1.0 : 0.0;
  });
  // The twins of those rows get one label each, so no other column is to blame.
  for (Index row = 0; row < sample.labels.size(); row += 30) sample.labels[row] = 1;
  return sample;
}

TEST_P(EveryShape, ConvergesOnSeparableData) {
  for (const Sample& separable :
       {with_complete_separation(GetParam()), with_a_one_label_column(GetParam())}) {
    const Problem problem{.objective = separable.objective(0)};
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved(problem, result));
    EXPECT_TRUE(result.x.allFinite());
  }
}

class Separation : public ::testing::TestWithParam<Shape> {
 protected:
  static std::vector<std::string> warnings(const Sample& sample, const ModelSpec& model) {
    const Dataset data(sample.features, sample.labels);
    const Result result = fit(data, model).result;
    EXPECT_TRUE(is_solved(make_problem(data, model), result));
    EXPECT_TRUE(result.x.allFinite());
    return result.warnings;
  }
};

TEST_P(Separation, WarnsWhenItIsComplete) {
  const Sample sample = with_complete_separation(GetParam());
  EXPECT_THAT(warnings(sample, {}), warns_of_separation());
  EXPECT_THAT(warnings(sample, {.intercept = false}), warns_of_separation());
  EXPECT_THAT(warnings(sample, {.constraints = {"x4 + x5 = 1"}}), warns_of_separation());
}

TEST_P(Separation, WarnsOfAColumnWithOneLabel) {
  const Sample sample = with_a_one_label_column(GetParam());
  EXPECT_THAT(warnings(sample, {}), warns_of_separation());
  EXPECT_THAT(warnings(sample, {.constraints = {"x4 + x5 = 1"}}), warns_of_separation());
}

TEST_P(Separation, IsNotReportedOnOrdinaryData) {
  EXPECT_THAT(warnings(Sample(GetParam()), {}), is_silent_on_separation());
  EXPECT_THAT(warnings(Sample(GetParam()), {.constraints = {"sum(coef) = 1"}}), is_silent_on_separation());
}

TEST_P(Separation, IsNotReportedWhenTheCoefficientsAreHeldBack) {
  for (const Sample& sample : {with_complete_separation(GetParam()), with_a_one_label_column(GetParam())}) {
    EXPECT_THAT(warnings(sample, {.constraints = {"sum(coef^2) = 1"}}), is_silent_on_separation());
    EXPECT_THAT(warnings(sample, {.l2 = 1e-4}), is_silent_on_separation());
  }
}

INSTANTIATE_TEST_SUITE_P(Automatic, Separation,
                         ::testing::Values(Shape{"few_rows", 40, 10, true}, moderate_model, wide_model),
                         ::testing::PrintToStringParamName());

}  // namespace
}  // namespace svrsqp::testing
