#include <svrsqp/error.hpp>
#include <svrsqp/fit.hpp>

#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

constexpr Loss every_loss[] = {Loss::logistic, Loss::squared, Loss::poisson,
                               Loss::gamma,    Loss::tweedie, Loss::huber};

class Losses : public ::testing::Test {
 protected:
  Losses() {
    for (Index i = 0; i < count; ++i)
      amounts[i] = std::exp(0.5 * features(i, 0) - 0.3 * features(i, 1) + 0.5 * amounts[i]);
  }

  static Fit converged(const Dataset& data, const ModelSpec& model, double tolerance = 1e-8) {
    Fit fitted = fit(data, model);
    EXPECT_EQ(fitted.result.status, Status::converged)
        << to_string(model.loss) << ": " << fitted.result.message;
    const KktResidual kkt = kkt_residual(make_problem(data, model), fitted.result.x);
    EXPECT_LE(kkt.stationarity, tolerance) << to_string(model.loss);
    return fitted;
  }

  static constexpr Index count = 150;
  RandomData random{6};
  Matrix features = random.matrix(count, 3);
  Vector amounts = random.vector(count);
};

TEST_F(Losses, AnIntegerWeightEqualsRepeatingTheRow) {
  std::vector<Index> repeated;
  Vector weights(count);
  for (Index i = 0; i < count; ++i) {
    weights[i] = static_cast<double>(i % 4);
    repeated.insert(repeated.end(), i % 4, i);
  }
  const Vector offsets = 0.3 * random.vector(count);
  for (const Loss loss : every_loss) {
    const Vector y = loss == Loss::logistic ? random.labels(features) : amounts;
    const ModelSpec model{.loss = loss, .l2 = 0.01, .constraints = {"x1 + x3 = 0.25"}};
    const Fit weighted = converged({features, y, {}, {.weights = weights, .offsets = offsets}}, model);
    const Fit plain = converged(
        {Matrix(features(repeated, Eigen::all)), y(repeated), {}, {.offsets = offsets(repeated)}}, model);
    EXPECT_LE(distance(weighted.result.x, plain.result.x), 1e-7) << to_string(loss);
    EXPECT_NEAR(weighted.result.objective, plain.result.objective, 1e-13) << to_string(loss);
  }
}

TEST_F(Losses, TheTargetsUnitsChangeOnlyTheUnitsOfTheAnswer) {
  for (const Loss loss : std::span(every_loss).subspan(1)) {
    const Vector usual = converged({features, amounts}, {.loss = loss}).result.x;
    for (const double unit : {1e-6, 1e6, 1e12}) {
      Vector x = converged({features, unit * amounts}, {.loss = loss, .huber_threshold = 1.345 * unit},
                           std::max(1e-8, 1e-12 * unit))
                     .result.x;
      if (loss == Loss::squared || loss == Loss::huber) {
        x /= unit;
      } else {
        x[3] -= std::log(unit);
      }
      EXPECT_LE(distance(x, usual), 1e-7) << to_string(loss) << " in units of " << unit;
    }
  }
}

TEST_F(Losses, ConvergeFromFarAway) {
  for (const Loss loss : std::span(every_loss).subspan(1)) {
    const Vector start = Vector::Constant(3, loss == Loss::squared || loss == Loss::huber ? 1e6 : 10);
    EXPECT_LE(distance(converged({features, amounts}, {.loss = loss, .start = start}).result.x,
                       converged({features, amounts}, {.loss = loss}).result.x),
              1e-6);
  }
}

TEST_F(Losses, HuberCopesWithAThresholdFarBelowTheResiduals) {
  const Dataset data(features, 1e6 * amounts);
  const Fit fitted = converged(data, {.loss = Loss::huber, .constraints = {"x1 = -2 * x2"}});
  EXPECT_LT(fitted.result.epochs, 300);
  EXPECT_EQ(fitted.result.history.back().epochs, fitted.result.epochs);

  const Result cut_short = fit(data, {.loss = Loss::huber}, {.epochs = 12}).result;
  EXPECT_EQ(cut_short.status, Status::budget_exhausted);
  EXPECT_LE(cut_short.epochs, 12);
}

TEST_F(Losses, StartFromTheNullModel) {
  const Dataset data(Matrix::Zero(count, 1), amounts, {},
                     {.weights = random.vector(count).cwiseAbs(), .offsets = random.vector(count)});
  for (const Loss loss : {Loss::squared, Loss::poisson, Loss::gamma, Loss::tweedie}) {
    EXPECT_EQ(converged(data, {.loss = loss}).result.history.size(), 1U) << to_string(loss);
  }
}

TEST_F(Losses, WarnOfALevelThatHasOnlyZeros) {
  Vector counts = amounts.array().floor();
  for (const Loss loss : {Loss::poisson, Loss::tweedie}) {
    EXPECT_TRUE(converged({features, counts}, {.loss = loss}).result.warnings.empty());
  }
  for (Index i = 0; i < count; ++i) features(i, 2) = i < 10 ? 1 : 0;
  counts.head(10).setZero();
  for (const Loss loss : {Loss::poisson, Loss::tweedie}) {
    EXPECT_THAT(
        converged({features, counts}, {.loss = loss}).result.warnings.at(0),
        StartsWith("separation: some rows whose target is 0 can be told from all those above 0, as by x3"));
    EXPECT_TRUE(converged({features, counts}, {.loss = loss, .l2 = 1e-4}).result.warnings.empty());
    EXPECT_THAT(converged({features, Vector::Zero(count)}, {.loss = loss, .l2 = 1}).result.warnings.at(0),
                StartsWith("complete separation: every target is 0"));
  }
  EXPECT_TRUE(converged({features, counts}, {.loss = Loss::squared}).result.warnings.empty());
}

TEST_F(Losses, RefuseTargetsAndSettingsOutsideTheirDomain) {
  const Dataset data(Matrix::Ones(3, 1), Vector{{1, 0, -2}});
  const auto refusal_of = [&](const ModelSpec& model) { return refusal([&] { fit(data, model); }); };
  EXPECT_EQ(refusal_of({.loss = Loss::poisson}),
            "row 3: the target is -2, but the poisson loss needs one that is at least 0");
  EXPECT_THAT(refusal_of({.loss = Loss::tweedie}), StartsWith("row 3: the target is -2"));
  EXPECT_THAT(refusal_of({.loss = Loss::gamma}), StartsWith("row 2: the target is 0"));
  EXPECT_THAT(refusal_of({.loss = Loss::tweedie, .tweedie_power = 2}), StartsWith("tweedie_power is 2"));
  EXPECT_THAT(refusal_of({.loss = Loss::huber, .huber_threshold = 0}), StartsWith("huber_threshold is 0"));
  EXPECT_THAT(refusal_of({.loss = Loss::squared, .positive = "1"}), StartsWith("positive is '1'"));

  const Dataset words(Matrix::Ones(2, 1), Vector{{0, 1}}, {}, {.schema = {.labels = {"3", "many"}}});
  EXPECT_EQ(refusal<InputError>([&] { fit(words, {.loss = Loss::squared}); }),
            "row 2: the target is 'many', but the squared loss needs a number");
}

}  // namespace
}  // namespace svrsqp::testing
