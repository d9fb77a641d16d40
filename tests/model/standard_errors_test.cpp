#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <svrsqp/fit.hpp>

#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

constexpr Covariance both_covariances[] = {Covariance::model, Covariance::sandwich};

/// Rows from formulas, so that other tools can be given the same ones.
class StandardErrorsOf : public ::testing::Test {
 protected:
  StandardErrorsOf() {
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < 4; ++j) features(i, j) = std::sin(1.7 * i * (j + 1) + j);
      const double noise = std::sin(0.37 * i * i);
      amounts[i] = std::exp(0.5 * features(i, 0) - 0.3 * features(i, 1) + 0.8 * noise);
      counts[i] = std::floor(amounts[i]);
      labels[i] = features(i, 0) + 2 * noise > 0 ? 1 : 0;
      extras.weights[i] = 1 + i % 3;
      extras.offsets[i] = 0.2 * std::cos(i);
    }
  }

  const Vector& targets_for(Loss loss) const {
    if (loss == Loss::logistic) return labels;
    return loss == Loss::poisson || loss == Loss::tweedie ? counts : amounts;
  }

  /// The coefficients' errors, then the intercept's. The notes go to `notes`.
  Vector errors(const Dataset& data, ModelSpec model, Covariance covariance = Covariance::model,
                const Options& options = {.tol = 1e-10}) {
    model.standard_errors = covariance;
    const StandardErrors found = fit(data, model, options).standard_errors.value_or(StandardErrors{});
    notes.clear();
    for (const std::string& note : found.notes) notes += note + '\n';
    Vector all = found.coefficients;
    all.conservativeResize(all.size() + 1);
    all[all.size() - 1] = found.intercept;
    return all;
  }

  bool noted(std::string_view text) const { return notes.find(text) != std::string::npos; }

  /// The features, followed by a column for each of the first few of three levels.
  Matrix with_levels(int levels) const {
    Matrix wider = features;
    wider.conservativeResize(count, 4 + levels);
    for (int i = 0; i < count; ++i) {
      for (int k = 0; k < levels; ++k) wider(i, 4 + k) = i % 7 % 3 == k ? 1 : 0;
    }
    return wider;
  }

  static void expect_same(const Vector& found, const Vector& expected, int first = 0) {
    for (Index j = 0; j < (first > 0 ? first : expected.size()); ++j) {
      EXPECT_NEAR(found[j], expected[j], 1e-6 * expected[j]) << "variable " << j;
    }
  }

  static constexpr int count = 90;
  Matrix features = Matrix(count, 4);
  Vector amounts = Vector(count);
  Vector counts = Vector(count);
  Vector labels = Vector(count);
  DatasetExtras extras{.weights = Vector(count), .offsets = Vector(count)};
  std::string notes;
};

// The values are from GLM.fit_constrained of statsmodels 0.15, with freq_weights, and HC0 for the sandwich.
TEST_F(StandardErrorsOf, EveryGlmMatchStatsmodelsWithOrWithoutRedundantRows) {
  const struct {
    Loss loss;
    Covariance covariance;
    std::array<double, 5> errors;
  } cases[] = {
      {Loss::logistic, Covariance::model, {0.178154957, 0.178154957, 0.201036515, 0.114329188, 0.162430731}},
      {Loss::logistic,
       Covariance::sandwich,
       {0.145075324, 0.145075324, 0.193875019, 0.112955775, 0.158998972}},
      {Loss::squared, Covariance::model, {0.049617666, 0.049617666, 0.066084038, 0.038551056, 0.052399901}},
      {Loss::squared,
       Covariance::sandwich,
       {0.056874485, 0.056874485, 0.054808481, 0.027371577, 0.051221992}},
      {Loss::poisson, Covariance::model, {0.071785887, 0.071785887, 0.123620377, 0.079749940, 0.097185306}},
      {Loss::poisson,
       Covariance::sandwich,
       {0.051849725, 0.051849725, 0.097690473, 0.063242587, 0.081870172}},
      {Loss::gamma, Covariance::model, {0.035409628, 0.035409628, 0.047160848, 0.027511946, 0.037395168}},
      {Loss::gamma, Covariance::sandwich, {0.028793490, 0.028793490, 0.040759740, 0.023525514, 0.037119565}},
      {Loss::tweedie, Covariance::model, {0.064490039, 0.064490039, 0.099726409, 0.061316279, 0.078126137}},
      {Loss::tweedie,
       Covariance::sandwich,
       {0.054098695, 0.054098695, 0.099722194, 0.065068536, 0.080539963}},
  };
  for (const auto& [loss, covariance, expected] : cases) {
    SCOPED_TRACE(to_string(loss));
    const Dataset data(features, targets_for(loss), {}, extras);
    ModelSpec model{.loss = loss, .constraints = {"x1 + x2 = 0.25", "x2 + x3 = 2 * x4"}};
    expect_same(errors(data, model, covariance), Vector::Map(expected.data(), 5));
    model.constraints.emplace_back("0.1 * x1 + 0.4 * x2 + 0.3 * x3 - 0.6 * x4 = 0.025");
    model.constraints.emplace_back("x1 + x2 = 0.25");
    expect_same(errors(data, model, covariance), Vector::Map(expected.data(), 5));
    EXPECT_EQ(notes, "");
  }
}

// With an intercept alone, Huber's variance is Σψ² / (N − 1) / mean(ψ′)² / N, and the sandwich has N for N
// − 1.
TEST_F(StandardErrorsOf, AHuberMeanFollowItsFormula) {
  const Dataset data(features, amounts);
  const ModelSpec model{.loss = Loss::huber, .huber_threshold = 0.5, .constraints = {"coef = 0"}};
  const double centre = fit(data, model).intercept.value_or(undefined);
  double squares = 0;
  double inside = 0;
  for (const double amount : amounts) {
    squares += std::min(std::pow(amount - centre, 2), 0.25);
    inside += std::abs(amount - centre) <= 0.5 ? 1 : 0;
  }
  const double sandwich = std::sqrt(squares) / inside;
  expect_same(errors(data, model, Covariance::sandwich), Vector{{0, 0, 0, 0, sandwich}});
  expect_same(errors(data, model), Vector{{0, 0, 0, 0, sandwich * std::sqrt(count / (count - 1.0))}});
}

TEST_F(StandardErrorsOf, AWeightedRowAreThoseOfItsCopies) {
  std::vector<Index> copies;
  for (int i = 0; i < count; ++i) {
    extras.weights[i] = i % 4;
    copies.insert(copies.end(), i % 4, i);
  }
  Matrix copied(std::ssize(copies), 4);
  Vector targets(copied.rows());
  for (Index k = 0; k < copied.rows(); ++k) {
    copied.row(k) = features.row(copies[k]);
    targets[k] = amounts[copies[k]];
  }
  for (const Covariance covariance : both_covariances) {
    for (const Loss loss : {Loss::huber, Loss::gamma}) {
      const ModelSpec model{
          .loss = loss, .huber_threshold = 0.5, .l2 = 0.01, .constraints = {"x1 * x2 = -0.1"}};
      expect_same(errors({features, amounts, {}, {.weights = extras.weights}}, model, covariance),
                  errors({copied, targets}, model, covariance));
    }
  }
}

TEST_F(StandardErrorsOf, IdentifiedCoefficientsIgnoreScalesAndTheUnidentified) {
  for (const Covariance covariance : both_covariances) {
    const ModelSpec model{.loss = Loss::gamma};
    Vector expected = errors({with_levels(2), amounts}, model, covariance);
    Matrix awkward = with_levels(4);  // The fourth level never occurs
    awkward.col(0) *= 1e6;
    awkward.col(1) *= 1e-6;
    awkward.col(2).array() += 1e3;
    expected[0] /= 1e6;
    expected[1] /= 1e-6;
    for (const Dataset& data : {Dataset(awkward, amounts), Dataset(sparse_rows(awkward), amounts)}) {
      const Vector found = errors(data, model, covariance);
      expect_same(found, expected, 4);
      for (Index j = 4; j < found.size(); ++j) EXPECT_TRUE(std::isnan(found[j])) << j;
      EXPECT_TRUE(noted("'x5', 'x6'") && noted("--drop-first")) << notes;
    }
    const Vector summed =
        errors({awkward, amounts}, {.loss = Loss::gamma, .constraints = {"x5 + x6 + x7 = 0", "x8 = x1"}},
               covariance);
    expect_same(summed, expected, 4);
    EXPECT_NEAR(summed[7], summed[0], 1e-6 * summed[0]);
    EXPECT_EQ(notes, "");
  }
}

// The levels can move onto the sphere at no cost, and the column of zeros is then still free.
TEST_F(StandardErrorsOf, FlatDirectionsStayUndefinedOnASphereThatCostsNothing) {
  const Vector found = errors({with_levels(4), labels}, {.constraints = {"sum(coef^2) = 25"}});
  expect_same(found, errors({with_levels(2), labels}, {}), 4);
  EXPECT_TRUE(std::isnan(found[7]));
}

TEST_F(StandardErrorsOf, ATinyRidgeAreThoseOfAZeroSum) {
  const Dataset data(with_levels(3), amounts);
  const Vector expected = errors(data, {.loss = Loss::squared, .constraints = {"x5 + x6 + x7 = 0"}});
  expect_same(errors(data, {.loss = Loss::squared, .l2 = 1e-9}), expected);
  EXPECT_TRUE(noted("conditional on the l2 penalty")) << notes;
}

TEST_F(StandardErrorsOf, BindingInequalitiesAreThoseOfEqualities) {
  const Dataset data(features, labels);
  const Vector expected = errors(data, {.constraints = {"x1 = 0.1", "x2 + x3 = 2"}});
  EXPECT_EQ(expected[0], 0);
  expect_same(errors(data, {.constraints = {"x1 <= 0.1", "x2 + x3 >= 2", "x4 <= 9", "x2 - x4 <= 9"}}),
              expected);
  EXPECT_TRUE(noted("conditional on the 2 inequalities")) << notes;
}

TEST_F(StandardErrorsOf, OtherFitsComeWithTheirConditions) {
  const Dataset data(features, labels);
  EXPECT_EQ(errors(data, {.l1 = 0.05})[3], 0);
  EXPECT_TRUE(noted("conditional on the l1 penalty")) << notes;
  EXPECT_GT(errors(data, {.constraints = {"mean(prediction) = 0.3"}})[0], 0);
  EXPECT_TRUE(noted("conditional on the rows and groups")) << notes;
  errors({features, labels, {}, {.weights = amounts}}, {});
  EXPECT_TRUE(noted("counts of rows")) << notes;
}

TEST_F(StandardErrorsOf, SeparatedCoefficientsAloneAreUndefined) {
  const Matrix wider = with_levels(1);
  Vector others(count);
  for (int i = 0; i < count; ++i) {
    others[i] = 1 - wider(i, 4);
    labels[i] *= others[i];
  }
  const Vector found = errors({wider, labels}, {});
  EXPECT_TRUE(std::isnan(found[4]) && noted("separation")) << notes;
  expect_same(found, errors({features, labels, {}, {.weights = others}}, {}), 4);
}

TEST_F(StandardErrorsOf, SomeFitsAreWithheld) {
  const auto expect_withheld = [this](const Vector& found, std::string_view reason) {
    for (const double error : found) ASSERT_TRUE(std::isnan(error)) << reason;
    EXPECT_TRUE(noted("withheld") && noted(reason)) << notes;
  };
  expect_withheld(errors({features, labels}, {}, Covariance::model, {.epochs = 1}), "did not converge");
  expect_withheld(
      errors({features, amounts, {}, {.weights = Vector::Constant(count, 0.01)}}, {.loss = Loss::squared}),
      "no degrees of freedom");
  SparseRows wide = sparse_rows(features);
  wide.columns = 5000;
  expect_withheld(errors({wide, labels}, {.l2 = 0.1}), "at most 3000");
}

// In the second setting the constraint is false. The estimate then tends to the nearest point on the sphere,
// and its spread depends on the constraint's curvature.
TEST(Intervals, CoverOnTheUnitSphere) {
  constexpr int trials = 600;
  const Vector truth{{0.6, -0.48, 0.64}};
  for (const auto& [covariance, length] : {std::pair{Covariance::model, 1.0}, {Covariance::sandwich, 2.0}}) {
    RandomData random(11);
    const ModelSpec model{.loss = Loss::squared,
                          .intercept = false,
                          .constraints = {"sum(coef^2) = 1"},
                          .start = truth,
                          .standard_errors = covariance};
    double covered = 0;
    for (int trial = 0; trial < trials; ++trial) {
      const Matrix features = random.matrix(120, 3);
      Vector targets = random.vector(120);
      const double* row = features.data();
      for (double& target : std::span(targets.data(), 120)) {
        for (const double value : std::span(truth.data(), 3)) target += length * value * *row++;
      }
      const Fit fitted = fit({features, targets}, model, {.threads = 1});
      const Vector errors = fitted.standard_errors.value_or(StandardErrors{}).coefficients;
      for (Index j = 0; j < 3; ++j)
        covered += std::abs(fitted.coefficients[j] - truth[j]) <= 1.96 * errors[j] ? 1 : 0;
    }
    EXPECT_NEAR(covered / (3 * trials), 0.95, 0.02) << length;
  }
}

}  // namespace
}  // namespace svrsqp::testing
