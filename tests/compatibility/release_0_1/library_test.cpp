// A program written against release 0.1. Designated initialisers pin the names and the order of the fields.

#include <gtest/gtest.h>

#include <cmath>
#include <svrsqp/svrsqp.hpp>

#include "support/scratch_folder.hpp"

namespace {

using namespace svrsqp;

std::string stored(const std::string& name) { return SVRSQP_FIXTURES "/release_0_1/" + name; }

constexpr double released_objective = -0.7333905675628827;

ReadOptions read_options() {
  return {.features = {},
          .progress = {},
          .format = {.kind = FileFormat::Kind::table,
                     .separator = ',',
                     .decimal = '.',
                     .encoding = "utf-8",
                     .skip_lines = 0,
                     .header = true,
                     .columns = {}},
          .roles = {.target = "claims",
                    .ignore = {"id"},
                    .categorical = {"power"},
                    .drop_first = true,
                    .weights = "weight",
                    .offset = "shift",
                    .exposure = "years",
                    .missing = ColumnRoles::Missing::error},
          .memory = {},
          .communicator = {},
          .threads = 1};
}

ModelSpec model_spec() {
  return {.loss = parse_loss("poisson"),
          .tweedie_power = 1.5,
          .huber_threshold = 1.345,
          .l2 = 0.01,
          .l1 = 0,
          .intercept = true,
          .positive = {},
          .constraints = {"increasing(power[*])",
                          {"mean(prediction where region == \"north\") <= 2.5", "a place"}},
          .equalities = {.a = {}, .b = {}, .source = "equalities"},
          .start = {},
          .standard_errors = Covariance::model};
}

TEST(Release01, ReadsFitsAndReports) {
  const Dataset data = read_dataset({stored("policies.csv")}, read_options());
  EXPECT_TRUE(data.is_whole());
  EXPECT_EQ(data.rows(), 40);
  EXPECT_EQ(data.names().find("power[10]"), data.columns() - 1);
  EXPECT_EQ(data.targets().size() + data.weights().size() + data.offsets().size(), 3 * data.rows());
  EXPECT_EQ(data.schema().features.back().levels, (std::vector<std::string>{"4", "9", "10"}));
  EXPECT_EQ(data.summary().rows_dropped, 0);
  EXPECT_EQ(data.column("region").value_or(Column{}).codes.size(), 40);
  EXPECT_EQ(data.origin(0), stored("policies.csv:2"));

  const Fit fitted = fit(data, model_spec(), {.tol = 1e-9});
  EXPECT_NEAR(fitted.result.objective, released_objective, 1e-9);
  EXPECT_EQ(fitted.constraints[0].row, "power[4] <= power[9]");
  EXPECT_NEAR(fitted.constraints[0].multiplier, 0.00832660, 1e-7);
  EXPECT_NEAR(fitted.standard_errors.value_or(StandardErrors{}).intercept, 0.25760972, 1e-7);
  EXPECT_NEAR(solve(make_problem(data, model_spec())).objective, released_objective, 1e-9);
  for (const std::string& text :
       {format_json(fitted, 0), format_summary(fitted),
        format_html(fitted, format_reading(data, model_spec(), 0), "command"), format_model(fitted)}) {
    EXPECT_NE(text.find("power"), std::string::npos);
  }
  EXPECT_TRUE(format_trace(fitted.result.history).starts_with("epochs,seconds,objective"));
  EXPECT_EQ(format_table_header().size(), format_table_row(fitted.result.history[0]).size());
  EXPECT_THROW(read_dataset({stored("absent")}), InputError);
}

TEST(Release01, OpensWhatItStored) {
  const svrsqp::testing::ScratchFolder folder;
  const Model model = load_model(stored("model.json"));
  const Dataset data = read_dataset({stored("policies.svr")});
  const Predictions predictions = predict(parse_model(format_model(model)), data);
  write_predictions(model, stored("policies.csv"), folder.path("predictions"));
  Vector streamed;
  const PredictionSummary summary =
      predict_file(model, stored("policies.csv"), [&](const Vector& block) { streamed = block; });
  EXPECT_TRUE(streamed.isApprox(predictions.values));
  EXPECT_EQ(format_scores(summary), format_scores(predictions));

  std::filesystem::copy(stored("checkpoint.json"), folder.path("checkpoint"));
  const Fit resumed = fit_with_checkpoints(
      data, model_spec(), {}, {.path = folder.path("checkpoint"), .resume = true, .on_failure = {}});
  EXPECT_NEAR(resumed.result.objective, released_objective, 1e-9);
  check_writable(folder.path("model"));
  save_model(resumed, folder.path("model"));
  EXPECT_TRUE(start_from(std::get<Model>(read_start(folder.path("model"))), data.names(), true)
                  .isApprox(resumed.result.x));
  EXPECT_EQ(convert({stored("policies.csv")}, folder.path("converted"), read_options()).rows, 40);
}

TEST(Release01, TakesRowsInMemoryAndConstraintsFromFiles) {
  const svrsqp::testing::ScratchFolder folder;
  write_file(folder.path("equalities"), "1,1,2\n");
  write_file(folder.path("rules"), "x1 >= -5\n");
  write_file(folder.path("start"), "1\n1\n");
  const ModelSpec model{.loss = Loss::squared,
                        .intercept = false,
                        .constraints = read_constraints(folder.path("rules")),
                        .equalities = read_equalities(folder.path("equalities"), 2),
                        .start = read_numbers(folder.path("start"))};
  const Matrix dense = Matrix::Identity(2, 2);
  const SparseRows sparse{.columns = 2, .starts = {0, 1, 2}, .indices = {0, 1}, .values = {1, 1}};
  const Vector targets{{1, 3}};
  const std::vector<Column> columns{{.name = "x1", .numbers = {1, 0}, .codes = {}, .levels = {}},
                                    {.name = "x2", .numbers = {0, 1}},
                                    {.name = "y", .numbers = {1, 3}}};
  const DatasetExtras extras{
      .weights = Vector::Ones(2), .offsets = Vector::Zero(2), .schema = {}, .columns = {}};
  for (const Dataset& data :
       {Dataset(dense, targets, ColumnNames::numbered(2, 1), extras),
        Dataset(sparse, targets, ColumnNames({"x1", "x2"})),
        Dataset(DenseView{.rows = 2, .columns = 2, .values = dense.data(), .owner = {}}, targets),
        Dataset(SparseView{.columns = 2,
                           .starts = sparse.starts,
                           .indices = sparse.indices,
                           .values = sparse.values,
                           .owner = {}},
                targets),
        make_dataset(columns, {.target = "y"})}) {
    EXPECT_TRUE(fit(data, model).coefficients.isApprox(Vector{{0, 2}}, 1e-7));
  }
  const Fit fitted = fit(make_dataset(columns, {.target = "y"}), model);
  EXPECT_NEAR(predict(fitted, columns).values[1], 2, 1e-7);
  EXPECT_EQ(encode_rows(columns, fitted.schema).rows(), 2);
}

/// ½ ‖x − 1‖², with every hook.
class Bowl final : public Objective {
 public:
  Index dimension() const override { return 2; }
  Index terms() const override { return 1; }
  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    gradient = weight_of(batch) * (x.array() - 1);
    return weight_of(batch) * (x.array() - 1).square().sum() / 2;
  }
  void prepare(int threads) override { Objective::prepare(threads); }
  double snapshot(const Vector& x, Vector& gradient) override { return Objective::snapshot(x, gradient); }
  void gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                           Vector& difference) override {
    difference = weight_of(batch) * (x - anchor);
  }
  ObjectiveTraits traits() const override {
    return {.has_curvature = true, .scales = {}, .gradient_cost = 0, .curvature_cost = 0};
  }
  double survey(const Vector& x, Vector& gradient, Survey& survey) override {
    survey = {.diagonal = Vector::Ones(2), .scores = Vector::Ones(1)};
    return snapshot(x, gradient);
  }
  void add_curvature(const Vector& /*x*/, const Batch& batch, Matrix& hessian) override {
    hessian.diagonal().array() += weight_of(batch);
  }
  void gradient_magnitudes(const Vector& x, Vector& magnitudes) override {
    magnitudes = (x.array() - 1).abs();
  }

 private:
  static double weight_of(const Batch& batch) {
    return Vector::Map(batch.weights.data(), std::ssize(batch.indices)).sum();
  }
};

/// ‖x‖² = 1/2, with every hook.
class Circle final : public SumConstraints {
 public:
  Index count() const override { return 1; }
  void evaluate(const Vector& x, Vector& values) override { values[0] = x.squaredNorm(); }
  void jacobian(const Vector& x, Matrix& jacobian) override { jacobian.row(0) = 2 * x.transpose(); }
  void limits(Vector& lower, Vector& upper) const override { lower[0] = upper[0] = 0.5; }
  bool is_linear() const override { return false; }
  bool add_curvature(const Vector& /*x*/, const Vector& multipliers, Matrix& hessian) override {
    hessian.diagonal().array() += 2 * multipliers[0];
    return true;
  }
  std::optional<double> lipschitz() const override { return 2; }
  std::string name(Index /*row*/) const override { return "circle"; }
  void estimate_from(const Vector& /*anchor*/, const Batch& /*batch*/) override {}
  void stop_estimating() noexcept override {}
  double terms_read() const override { return 0; }
};

class OneRank final : public Communicator {
 public:
  int rank() const override { return 0; }
  int size() const override { return 1; }
  void sum(std::span<double> /*values*/) override {}
  void maximum(std::span<double> /*values*/) override {}
  std::vector<std::string> gather(std::string_view bytes) override { return {std::string(bytes)}; }
};

TEST(Release01, SolvesAProblemOfItsOwnClasses) {
  const Problem problem{
      .objective = distribute(std::make_shared<Bowl>(), std::make_shared<OneRank>()),
      .constraints = {std::make_shared<Circle>(),
                      linear_inequalities(Matrix::Identity(1, 2), Vector::Zero(1), Vector::Ones(1))},
      .start = Vector{{0.9, 0.1}},
      .lower = Vector::Zero(2),
      .upper = Vector::Ones(2),
      .bound_name = {},
      .l1 = Vector::Constant(2, 0.1),
      .step_metric = {}};
  EXPECT_TRUE(check_derivatives(problem, problem.start, 1e-6).passed);
  const Result result = solve(problem);
  EXPECT_EQ(to_string(result.status), "converged") << result.message;
  EXPECT_TRUE(result.x.isApprox(Vector{{0.5, 0.5}}, 1e-7));
  EXPECT_TRUE(result.multipliers.isApprox(Vector{{0.4, 0}}, 1e-7));
  EXPECT_TRUE(result.constraint_values.isApprox(Vector{{0.5, 0.5}}, 1e-7));
  EXPECT_EQ(result.active, (std::vector{true, false}));
  EXPECT_TRUE(result.bound_multipliers.isZero());
  EXPECT_LE(std::max(result.feasibility, result.stationarity), 1e-8);
}

TEST(Release01, RunsEachMethodOnFunctions) {
  const auto term = [](const Vector& x, Index /*i*/, Vector& gradient) {
    gradient = x;
    return x.squaredNorm() / 2;
  };
  const ConstraintFunction gap = [](const Vector& x, Vector& values) { values[0] = x[0] - x[1]; };
  const JacobianFunction slopes = [](const Vector& /*x*/, Matrix& jacobian) { jacobian << 1, -1; };
  Problem problem{make_objective(2, 8, term),
                  {linear_equalities(Matrix::Ones(1, 2), Vector::Constant(1, 2)), equalities(1, gap, slopes)},
                  Vector{{3, 0}}};
  const std::atomic<bool> never = false;
  Options options{.method = Method::automatic,
                  .tol = 1e-6,
                  .epochs = 2000,
                  .time_limit = {},
                  .seed = 1,
                  .threads = 1,
                  .batch_size = 2,
                  .inner_iterations = 2,
                  .step_size = 0.1,
                  .beta = 1,
                  .merit_parameter = 0.1,
                  .lipschitz = 1,
                  .constraint_lipschitz = 0,
                  .sigma = 0.5,
                  .merit_reduction = 1e-6,
                  .step_limit = 1e6,
                  .ratio_parameter = 0.1,
                  .ratio_reduction = 1e-2,
                  .theta = 1e4,
                  .callback = [](const Iteration& /*row*/, const Vector& /*x*/) { return Action::proceed; },
                  .interrupt = &never};
  for (const Method method : {Method::svr_sqp_a, Method::svr_sqp_c, Method::sto_sqp}) {
    set_option(options, describe_options()[0].name, to_string(method));
    const Result result = solve(problem, options);
    EXPECT_EQ(result.method, method);
    EXPECT_TRUE(result.x.isApprox(Vector::Ones(2), 1e-5)) << to_string(method);
  }
  EXPECT_EQ(solve(problem, {.method = Method::sto_subgrad_vr, .epochs = 3}).status, Status::budget_exhausted);
  problem.constraints.push_back(inequalities(Vector::Ones(1), Vector::Constant(1, 2), gap, slopes));
  EXPECT_EQ(solve(problem).status, Status::infeasible);
  EXPECT_FALSE(version().empty());
}

}  // namespace
