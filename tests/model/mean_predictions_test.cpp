#include <cmath>
#include <svrsqp/fit.hpp>
#include <svrsqp/sum_constraints.hpp>

#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

// Rows with weights and offsets. x1 is 0 or 1, and it raises the target.
struct Population {
  Population(Loss kind, Index rows, Index columns) : loss(kind) {
    RandomData random(7);
    features = random.matrix(rows, columns) / std::sqrt(columns);
    features.col(0) = (features.col(0).array() > 0).cast<double>();
    weights = random.vector(rows).cwiseAbs();
    offsets = 0.2 * random.vector(rows);
    targets = features.rowwise().sum() + random.vector(rows);
    if (loss == Loss::logistic) targets = (targets.array() > 0).cast<double>();
    if (is_exponential()) targets = (targets / 2).array().exp();
  }

  bool is_exponential() const {
    return loss != Loss::logistic && loss != Loss::squared && loss != Loss::huber;
  }
  Dataset data() const { return {features, targets, {}, {.weights = weights, .offsets = offsets}}; }

  /// Over the rows whose x1 is from `least` to `most`.
  double mean(const Vector& x, double least, double most) const {
    double sum = 0;
    double total = 0;
    for (Index i = 0; i < features.rows(); ++i) {
      if (features(i, 0) < least || features(i, 0) > most) continue;
      const double eta = features.row(i).dot(x.head(features.cols())) + x[features.cols()] + offsets[i];
      sum += weights[i] * (loss == Loss::logistic ? 1 / (1 + std::exp(-eta))
                           : is_exponential()     ? std::exp(eta)
                                                  : eta);
      total += weights[i];
    }
    return sum / total;
  }

  Loss loss;
  Matrix features;
  Vector targets;
  Vector weights;
  Vector offsets;
};

Vector values_at(Constraints& block, const Vector& x) {
  Vector values(block.count());
  block.evaluate(x, values);
  return values;
}

Vector gradient_at(Constraints& block, const Vector& x, const Vector& multipliers) {
  Matrix jacobian = Matrix::Zero(block.count(), x.size());
  block.jacobian(x, jacobian);
  return jacobian.transpose().lazyProduct(multipliers);
}

const std::vector<ConstraintText> curved_rows{
    "x2 * mean(prediction where x1 == 1) / mean(prediction) = exp(mean(prediction where x1 == 0)) + x3",
    "mean(prediction where x1 == 1) = 2 * mean(prediction where x1 == 0)"};

TEST(MeanPredictions, HaveExactValuesAndDerivatives) {
  for (const Loss loss : {Loss::logistic, Loss::squared, Loss::poisson}) {
    const Population people(loss, 700, 3);
    const Problem problem = make_problem(people.data(), {.loss = loss, .constraints = curved_rows});
    Constraints& block = *problem.constraints.at(0);
    const Vector x{{0.5, -1, 0.3, 0.8}};
    const Vector y{{0.7, -1.3}};
    const double ones = people.mean(x, 1, 1);
    const double zeros = people.mean(x, 0, 0);
    const Vector expected{{x[1] * ones / people.mean(x, 0, 1) - std::exp(zeros) - x[2], ones - 2 * zeros}};
    EXPECT_LE(distance(values_at(block, x), expected), 1e-12);

    const Vector gradient = gradient_at(block, x, y);
    Matrix hessian = Matrix::Zero(4, 4);
    ASSERT_TRUE(block.add_curvature(x, y, hessian));
    for (Index j = 0; j < 4; ++j) {
      const Vector step = 1e-5 * Vector::Unit(4, j);
      EXPECT_NEAR(y.dot(values_at(block, x + step) - values_at(block, x - step)) / 2e-5, gradient[j], 1e-6);
      EXPECT_LE(distance((gradient_at(block, x + step, y) - gradient_at(block, x - step, y)) / 2e-5,
                         hessian.col(j)),
                1e-5);
    }
  }
}

TEST(MeanPredictions, ShareTheSnapshotsPassAndAreEstimatedBetweenSnapshots) {
  const Population people(Loss::logistic, 700, 3);
  const Problem problem =
      make_problem(people.data(), {.constraints = {"mean(prediction where x1 == 1) = 0"}});
  auto& block = dynamic_cast<SumConstraints&>(*problem.constraints.at(0));
  const auto error_at = [&](const Vector& x) {
    return std::abs(values_at(block, x)[0] - people.mean(x, 1, 1));
  };
  const Vector anchor{{0.5, -1, 0.3, 0.8}};
  const Vector direction = Vector::Ones(4);
  Vector gradient(4);
  problem.objective->snapshot(anchor, gradient);
  EXPECT_LE(error_at(anchor), 1e-14);
  EXPECT_EQ(block.terms_read(), 0);

  const std::vector<Index> rows{3, 50, 51, 400, 699};
  const std::vector weights(5, 0.2);
  block.estimate_from(anchor, {rows, weights});
  EXPECT_NEAR(error_at(anchor + 1e-3 * direction) / error_at(anchor + 1e-4 * direction), 100, 1);
  problem.objective->snapshot(anchor + direction, gradient);
  EXPECT_LE(std::max(error_at(anchor + direction), error_at(anchor)), 1e-14);
  EXPECT_EQ(block.terms_read(), 10);

  block.stop_estimating();
  EXPECT_LE(error_at(anchor - direction), 1e-14);
  EXPECT_EQ(block.terms_read(), 710);
}

TEST(MeanPredictions, HoldForEveryLoss) {
  for (const Loss loss :
       {Loss::logistic, Loss::squared, Loss::huber, Loss::poisson, Loss::gamma, Loss::tweedie}) {
    SCOPED_TRACE(to_string(loss));
    const Population people(loss, 4000, 5);
    const ModelSpec model{
        .loss = loss,
        .constraints = {"mean(prediction) = 0.7", "x2 = 2 * x3",
                        "mean(prediction where x1 == 1) / mean(prediction where x1 == 0) = 1.1"}};
    const Fit fitted = fit(people.data(), model);
    ASSERT_EQ(fitted.result.status, Status::converged) << fitted.result.message;
    const Vector& x = fitted.result.x;
    EXPECT_NEAR(people.mean(x, 0, 1), 0.7, 1e-8);
    EXPECT_NEAR(people.mean(x, 1, 1) / people.mean(x, 0, 0), 1.1, 1e-8);
    const KktResidual kkt = kkt_residual(make_problem(people.data(), model), x);
    EXPECT_LE(kkt.stationarity, 1e-8);
    EXPECT_EQ(fitted.constraints.at(1).row, "x2 = 2 * x3");  // The solver has this row first
    EXPECT_NEAR(fitted.constraints.at(1).multiplier, kkt.multipliers[0], 1e-7);
    EXPECT_NEAR(fitted.constraints.at(2).multiplier, kkt.multipliers[2], 1e-7);
  }
}

TEST(MeanPredictions, ThatNoModelReachesAreInfeasible) {
  const Result result =
      fit(Population(Loss::logistic, 500, 3).data(), {.constraints = {"mean(prediction) >= 1.5"}}).result;
  EXPECT_EQ(result.status, Status::infeasible) << result.message;
  EXPECT_THAT(result.message, HasSubstr("'mean(prediction) >= 1.5'"));
}

// The mean prediction for women less that for men, from the table's own columns.
double gap_between_sexes(const Dataset& data, const Fit& fitted) {
  Eigen::ArrayXd eta = Eigen::ArrayXd::Constant(data.rows(), fitted.intercept.value_or(0));
  Index first = 0;
  for (const Feature& feature : data.schema().features) {
    const Column column = data.column(feature.name).value_or(Column{});
    for (Index i = 0; i < data.rows(); ++i) {
      eta[i] += feature.levels.empty() ? fitted.coefficients[first] * column.numbers[i]
                                       : fitted.coefficients[first + column.codes[i]];
    }
    first += std::max<Index>(1, std::ssize(feature.levels));
  }
  const std::vector<std::int32_t> sexes = data.column("sex").value_or(Column{}).codes;
  const Eigen::ArrayXd male = Eigen::ArrayXi::Map(sexes.data(), data.rows()).cast<double>();
  const Eigen::ArrayXd p = 1 / (1 + (-eta).exp());
  return (p * (1 - male)).sum() / (1 - male).sum() - (p * male).sum() / male.sum();
}

TEST(MeanPredictions, MatchTheReferenceAnswersOnTheCensus) {
  SVRSQP_REQUIRE_DATA();
  const Dataset data = read_dataset({shared_data("adult.csv")}, {.roles = {.target = "income"}});
  const struct {
    const char* rest;
    double gap, objective, multiplier;
  } cases[] = {{R"(= mean(prediction where sex == "Male"))", 0, 0.36019781, -0.371787},
               {R"(- mean(prediction where sex == "Male") >= -0.05)", -0.05, 0.34304596, -0.311644}};
  for (const auto& [rest, gap, objective, multiplier] : cases) {
    const Fit fitted =
        fit(data,
            {.l2 = 1e-4, .constraints = {std::string(R"(mean(prediction where sex == "Female") )") + rest}});
    ASSERT_EQ(fitted.result.status, Status::converged) << fitted.result.message;
    EXPECT_NEAR(fitted.result.objective, objective, 1e-7);
    EXPECT_NEAR(fitted.constraints.at(0).multiplier, multiplier, 1e-6);
    EXPECT_TRUE(fitted.constraints.at(0).active);
    EXPECT_NEAR(gap_between_sexes(data, fitted), gap, 1e-8);
    EXPECT_LE(fitted.result.epochs, 30);
  }
}

}  // namespace
}  // namespace svrsqp::testing
