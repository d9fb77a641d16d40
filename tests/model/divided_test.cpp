#include <numeric>
#include <svrsqp/fit.hpp>

#include "data/storage.hpp"
#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"
#include "support/thread_ranks.hpp"

namespace svrsqp::testing {
namespace {

/// Where the rows are.
struct Spread {
  std::vector<double> cuts;  ///< The share of the rows before each rank, and then 1
  Index piece_rows = 0;      ///< 0 keeps a rank's rows in memory
  std::int64_t memory = 0;
};

const std::vector<Spread> spreads{{{0, 0.3, 0.3, 1}}, {{0, 1}, 170, 100'000}, {{0, 0, 0.5, 1}, 333, 30'000}};

// Rows sorted by their target, with weights of which some are 0, and offsets. x1 is 0 or 1.
class DividedFit : public ::testing::Test {
 protected:
  void make_rows(Loss loss, Index rows = 1500, Index columns = 4) {
    RandomData random(11);
    Matrix drawn = random.matrix(rows, columns);
    if (columns > 100) drawn = (drawn.array() > 2.5).cast<double>();
    drawn.col(0) = (random.vector(rows).array() > 0).cast<double>();
    const Vector scores = drawn.leftCols(4).rowwise().sum() / 2 + random.vector(rows);
    std::vector<Index> order(rows);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](Index i) { return scores[i]; });
    features = drawn(order, Eigen::all);
    targets = scores(order);
    if (loss == Loss::logistic) targets = (targets.array() > 0).cast<double>();
    if (loss == Loss::poisson || loss == Loss::gamma || loss == Loss::tweedie)
      targets = (targets / 2).array().exp();
    if (loss == Loss::huber) targets *= 1000;  // So that it takes stages
    weights = (random.vector(rows).array() + 1).max(0.0);
    offsets = 0.2 * random.vector(rows);
  }

  Dataset slice(Index first, Index count) const {
    const Matrix rows = features.middleRows(first, count);
    const Vector own = targets.segment(first, count);
    const Dataset plain = features.cols() > 100 ? Dataset(sparse_rows(rows), own) : Dataset(rows, own);
    const auto storage = std::make_shared<Dataset::Storage>(plain.storage());
    storage->extras = {.weights = weights.segment(first, count), .offsets = offsets.segment(first, count)};
    storage->column_magnitudes = features.cwiseAbs().colwise().maxCoeff();
    storage->origins.start_file("rows");
    storage->origins.add_rows(first + 1, count);
    return Dataset(storage);
  }

  Dataset divide(const Spread& spread, const std::shared_ptr<Communicator>& ranks) const {
    const Dataset whole = slice(0, targets.size());
    const auto cut = [&](int rank) {
      return static_cast<Index>(spread.cuts[rank] * static_cast<double>(whole.rows()));
    };
    const Index first = cut(ranks->rank());
    const Index end = cut(ranks->rank() + 1);
    const Index step = spread.piece_rows > 0 ? spread.piece_rows : whole.rows();
    std::vector<Dataset> pieces;
    for (Index row = first; row < end; row += step) pieces.push_back(slice(row, std::min(step, end - row)));
    const auto storage = std::make_shared<Dataset::Storage>();
    storage->rows.columns = whole.columns();
    storage->names = whole.names();
    storage->column_magnitudes = whole.storage().column_magnitudes;
    storage->division = {
        .ranks = distributed::Ranks(ranks),
        .rows = whole.rows(),
        .entries = whole.stored_entries(),
        .own_rows = end - first,
        .first_row = first,
        .is_streamed = spread.piece_rows > 0,
        .memory = spread.memory,
        .for_each_piece = [pieces](data::Detail /*detail*/, const data::PieceVisitor& visit) {
          for (const Dataset& piece : pieces) visit(piece);
        }};
    return Dataset(storage);
  }

  /// Returns each rank's error.
  std::vector<std::string> fit_spread(const Spread& spread, const ModelSpec& model,
                                      const Options& options = {}) {
    fits.assign(spread.cuts.size() - 1, {});
    return on_ranks(static_cast<int>(fits.size()), [&](const std::shared_ptr<Communicator>& ranks) {
      fits[ranks->rank()] = fit(divide(spread, ranks), model, options);
    });
  }

  /// Every spread must solve the problem, and say what one process says of it.
  void expect_whole_fit(const ModelSpec& model) {
    const Dataset whole = slice(0, targets.size());
    const Fit alone = fit(whole, model);
    for (const Spread& spread : spreads) {
      SCOPED_TRACE(std::string(to_string(model.loss)) + ", pieces of " + std::to_string(spread.piece_rows));
      ASSERT_THAT(fit_spread(spread, model), ::testing::Each(""));
      const Result& result = fits[0].result;
      EXPECT_EQ(result.status, Status::converged) << result.message;
      EXPECT_EQ(result.x, fits.back().result.x);
      EXPECT_EQ(result.warnings, alone.result.warnings);
      EXPECT_NEAR(result.objective, alone.result.objective, 1e-8);
      const KktResidual residual = kkt_residual(make_problem(whole, model), result.x);
      EXPECT_LE(std::max(residual.feasibility, residual.stationarity), 2e-8);
      if (!alone.standard_errors) continue;
      const StandardErrors errors = fits[0].standard_errors.value_or(StandardErrors{});
      EXPECT_LE(distance(errors.coefficients, alone.standard_errors->coefficients),
                1e-5 * alone.standard_errors->coefficients.maxCoeff());
      EXPECT_EQ(errors.notes, alone.standard_errors->notes);
    }
  }

  Matrix features;
  Vector targets;
  Vector weights;
  Vector offsets;
  std::vector<Fit> fits;
};

const char* const equal_means = "mean(prediction where x1 == 1) = mean(prediction where x1 == 0 and x2 > -1)";

TEST_F(DividedFit, EveryLossWithMeansAndStandardErrors) {
  for (const Loss loss :
       {Loss::logistic, Loss::squared, Loss::huber, Loss::poisson, Loss::gamma, Loss::tweedie}) {
    make_rows(loss);
    expect_whole_fit({.loss = loss,
                      .constraints = {equal_means, "x2 = x3"},
                      .standard_errors = loss == Loss::poisson ? Covariance::sandwich : Covariance::model});
  }
}

TEST_F(DividedFit, ACurvedConstraint) {
  make_rows(Loss::logistic);
  expect_whole_fit({.constraints = {"sum(coef^2) = 1"}});
}

TEST_F(DividedFit, TooWideForAHessian) {
  make_rows(Loss::logistic, 200, 1300);
  expect_whole_fit({.l2 = 0.01, .constraints = {"sum(coef) = 0"}});
}

TEST_F(DividedFit, SeparationIsNoticed) {
  make_rows(Loss::logistic);
  features.col(3).setZero();
  features.col(3).tail(20).setOnes();
  expect_whole_fit({});
  EXPECT_THAT(fits[0].result.warnings, ::testing::ElementsAre(StartsWith("separation")));
}

TEST_F(DividedFit, ThePublishedMethodsTakeTheStepsOfOneProcess) {
  make_rows(Loss::logistic);
  const ModelSpec model{.constraints = {equal_means}};
  for (const Method method : {Method::svr_sqp_a, Method::sto_sqp}) {
    const Options options{.method = method, .epochs = 4, .batch_size = 100};
    const Result alone = fit(slice(0, targets.size()), model, options).result;
    for (const Spread& spread : spreads) {
      ASSERT_THAT(fit_spread(spread, model, options), ::testing::Each(""));
      EXPECT_LE(distance(fits[0].result.x, alone.x), 1e-8) << to_string(method);
    }
  }
}

TEST_F(DividedFit, TimesFarFromZeroAndCloseToEachOther) {
  for (const Loss loss : {Loss::logistic, Loss::squared}) {
    make_rows(loss);
    features.col(1) = (1e3 * features.col(1)).array().round();
    features.col(2) = features.col(2).array().round();
    const ModelSpec model{.loss = loss, .standard_errors = Covariance::model};
    const Fit plain = fit(slice(0, targets.size()), model);
    // A start in milliseconds and an end: b₁ t + b₂ d = (b₁ − b₂) start + b₂ end, plus a constant.
    features.col(1) = 1e3 * features.col(1).array() + 1.7e12;
    features.col(2) += features.col(1);
    for (const Spread& spread : spreads) {
      ASSERT_THAT(fit_spread(spread, model), ::testing::Each(""));
      EXPECT_EQ(fits[0].result.status, Status::converged) << fits[0].result.message;
      EXPECT_NEAR(fits[0].result.objective, plain.result.objective, 1e-8);
      EXPECT_NEAR(fits[0].coefficients[2], plain.coefficients[2], 1e-5);
      EXPECT_NEAR(fits[0].coefficients[3], plain.coefficients[3], 1e-5);
    }
  }
}

TEST_F(DividedFit, RanksThatAskForDifferentFitsAreRefused) {
  make_rows(Loss::logistic);
  const auto errors = on_ranks(3, [&](const std::shared_ptr<Communicator>& ranks) {
    fit(divide(spreads[0], ranks), {.l2 = ranks->rank() == 2 ? 0.5 : 0});
  });
  EXPECT_THAT(errors, ::testing::Each(HasSubstr("l2 is not set on rank 0, and '0.5' on rank 2")));
}

TEST_F(DividedFit, AFaultOnOneRankIsReportedByAll) {
  make_rows(Loss::logistic);
  const auto expect_refusal = [&](const ModelSpec& model, const std::string& text) {
    for (const Spread& spread : spreads)
      EXPECT_THAT(fit_spread(spread, model), ::testing::Each(HasSubstr(text)));
  };
  expect_refusal({.constraints = {"mean(prediction where x2 > 99) = 1"}}, "no row meets the condition");
  expect_refusal({.constraints = {"mean(prediction where x9 > 0) = 1"}}, "unknown name 'x9'");
  targets[1400] = -2;
  expect_refusal({}, "rows:1401: label -2 is a third class, after 0 and 1");
  expect_refusal({.loss = Loss::poisson}, "rows:1401: ");
}

}  // namespace
}  // namespace svrsqp::testing
