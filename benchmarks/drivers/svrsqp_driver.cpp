// Times svrsqp. The job's "task" is "fit", "pass" or "read".
#include <omp.h>

#include <svrsqp/fit.hpp>

#include "data/storage.hpp"
#include "job.hpp"
#include "plain_read.hpp"
#include "solver/automatic/automatic_method.hpp"

namespace benchmarks {
namespace {

struct Loaded {
  svrsqp::Dataset data;
  double seconds;  // For the constructor, which checks every entry
};

template <class Features>
Loaded construct(Features features, Vector labels) {
  const Stopwatch stopwatch;
  svrsqp::Dataset data(std::move(features), std::move(labels));
  return {std::move(data), stopwatch.seconds()};
}

Loaded load(const StoredProblem& stored) {
  auto labels = stored.array<Vector>("labels", stored.rows);
  if (stored.dense) return construct(stored.matrix("values", stored.rows), std::move(labels));
  return construct(
      svrsqp::SparseRows{stored.columns, stored.array<std::vector<std::int64_t>>("starts", stored.rows + 1),
                         stored.array<std::vector<std::int32_t>>("indices", stored.entries),
                         stored.array<std::vector<double>>("values", stored.entries)},
      std::move(labels));
}

svrsqp::ModelSpec model_of(const StoredProblem& stored) {
  svrsqp::ModelSpec model{.l2 = stored.l2, .l1 = stored.l1, .intercept = stored.intercept};
  model.constraints.assign(stored.constraints.begin(), stored.constraints.end());
  model.equalities.a = stored.matrix("a", stored.equalities);
  model.equalities.b = stored.array<Vector>("b", stored.equalities);
  return model;
}

// Not getrusage, whose peak starts at that of the parent process.
double peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return 1024 * std::stod(line.substr(line.find(':') + 1));
  }
  throw std::runtime_error("/proc/self/status does not give the peak memory");
}

// The seconds for each way to read the very memory that the solver reads.
Json time_plain_reads(const svrsqp::Dataset& data) {
  const std::span<const double> features = data.storage().rows.values;
  Json times;
  for (const int streams : {1, 2, 4, 8}) {
    times.push_back(seconds_for([&] { plain_read(features, streams); }));
  }
  return times;
}

svrsqp::Result solve(const Json& job, const svrsqp::Dataset& data, const svrsqp::ModelSpec& model,
                     const svrsqp::Options& options) {
  if (!job.contains("ablation")) return svrsqp::fit(data, model, options).result;
  const Json& parts = job.at("ablation");
  svrsqp::Problem problem = svrsqp::make_problem(data, model);
  problem.start.setZero(data.columns());  // Where `fit` starts
  return svrsqp::solver::solve_automatic(problem, options,
                                         {.inner_loop = parts.value("inner_loop", true),
                                          .scored_sampling = parts.value("scored_sampling", true),
                                          .curvature = parts.value("curvature", true)});
}

Json time_fit(const Json& job, std::uint64_t seed) {
  const auto stored = job.at("problem").get<StoredProblem>();
  const svrsqp::ModelSpec model = model_of(stored);
  svrsqp::Options options{.seed = seed};
  for (const auto& [name, value] : job.at("options").items()) {
    svrsqp::set_option(options, name, value.get<std::string>());
  }
  const Loaded loaded = load(stored);

  Json run{{"dataset_seconds", loaded.seconds}, {"trace", Json::array()}};
  const Stopwatch stopwatch;
  std::vector<std::pair<double, Vector>> trace;
  if (job.value("trace", false)) {
    options.callback = [&](const svrsqp::Iteration& /*iteration*/, const Vector& x) {
      trace.emplace_back(stopwatch.seconds(), x);
      return svrsqp::Action::proceed;
    };
  }
  const svrsqp::Result result = solve(job, loaded.data, model, options);
  run["seconds"] = stopwatch.seconds();
  run["peak_bytes"] = peak_resident_bytes();
  run["status"] = svrsqp::to_string(result.status);
  run["epochs"] = result.epochs;
  run["x"] = to_json(result.x);
  for (const auto& [seconds, x] : trace) run["trace"].push_back({seconds, to_json(x)});
  if (job.value("plain_reads", false)) run["plain_reads"] = time_plain_reads(loaded.data);
  return run;
}

Json time_fits(const Json& job) {
  Json runs;
  for (const Json& seed : job.at("seeds")) runs.push_back(time_fit(job, seed.get<std::uint64_t>()));
  return runs;
}

// Passes and plain reads take turns, so that both see the same state of the machine.
Json time_passes(const Json& job) {
  const auto stored = job.at("problem").get<StoredProblem>();
  const svrsqp::Dataset data = load(stored).data;
  const auto objective = svrsqp::make_problem(data, model_of(stored)).objective;
  objective->prepare(omp_get_max_threads());
  const Vector x = Vector::LinSpaced(stored.columns, -0.1, 0.1);
  Vector gradient(stored.columns);
  Json runs;
  for (int left = job.at("repeats"); left > 0; --left) {
    const double seconds = seconds_for([&] { objective->snapshot(x, gradient); });
    runs.push_back({{"seconds", seconds}, {"plain_reads", time_plain_reads(data)}});
  }
  return runs;
}

Json time_reads(const Json& job) {
  const std::vector<std::string> paths{job.at("path").get<std::string>()};
  svrsqp::ReadOptions options;
  if (const auto roles = job.find("roles"); roles != job.end()) {
    roles->at("target").get_to(options.roles.target);
    roles->at("exposure").get_to(options.roles.exposure);
    roles->at("ignore").get_to(options.roles.ignore);
    roles->at("categorical").get_to(options.roles.categorical);
  }
  Json times;
  for (int left = job.at("repeats"); left > 0; --left) {
    times.push_back(seconds_for([&] { svrsqp::read_dataset(paths, options); }));
  }
  return times;
}

Json answer(const Json& job) {
  const auto task = job.at("task").get<std::string>();
  if (task == "fit") return time_fits(job);
  if (task == "pass") return time_passes(job);
  if (task == "read") return time_reads(job);
  throw std::invalid_argument("task is '" + task + "'; it must be fit, pass or read");
}

}  // namespace
}  // namespace benchmarks

int main() { return benchmarks::serve(benchmarks::answer); }
