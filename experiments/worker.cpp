// svrsqp_worker FILE [FEATURES]: solves many problems on one data set. worker.py is the other end.
//
// It reads the file and prints its shape, takes one JSON request from standard input, and prints a line of
// JSON for each job as it ends. The jobs share the cores, and each solve has one thread.

#include <atomic>
#include <cstdlib>
#include <iostream>
#include <mutex>
#include <nlohmann/json.hpp>
#include <svrsqp/svrsqp.hpp>
#include <thread>

namespace {

using Json = nlohmann::json;

// A method that is not in the library goes here.
svrsqp::Result run_method(const std::string& name, const svrsqp::Problem& problem, svrsqp::Options options) {
  svrsqp::set_option(options, "method", name);
  return svrsqp::solve(problem, options);
}

svrsqp::Vector to_vector(const Json& numbers) {
  const auto values = numbers.get<std::vector<double>>();
  return svrsqp::Vector::Map(values.data(), std::ssize(values));
}

svrsqp::ModelSpec to_model(const Json& instance) {
  svrsqp::ModelSpec model{.intercept = false, .start = to_vector(instance.at("start"))};
  for (const Json& text : instance.at("constraints")) model.constraints.emplace_back(text.get<std::string>());
  model.equalities.b = to_vector(instance.at("b"));
  const svrsqp::Vector entries = to_vector(instance.at("a"));
  model.equalities.a = svrsqp::Matrix::Map(entries.data(), model.equalities.b.size(), model.start.size());
  return model;
}

Json to_json(const svrsqp::Result& result, std::string_view status) {
  Json history = Json::array();
  for (const svrsqp::Iteration& row : result.history) {
    history.push_back({row.epochs, row.feasibility, row.stationarity});
  }
  return {{"status", status},
          {"message", result.message},
          {"objective", result.objective},
          {"feasibility", result.feasibility},
          {"stationarity", result.stationarity},
          {"epochs", result.epochs},
          {"seconds", result.seconds},
          {"history", history}};
}

// A job that throws is a result too.
Json run_job(const svrsqp::Dataset& data, const std::vector<svrsqp::ModelSpec>& models, const Json& job) {
  try {
    svrsqp::Options options{.threads = 1};
    for (const auto& [name, value] : job.at("options").get<std::map<std::string, std::string>>()) {
      svrsqp::set_option(options, name, value);
    }
    const svrsqp::Problem problem = make_problem(data, models.at(job.at("instance").get<std::size_t>()));
    const svrsqp::Result result = run_method(job.at("solver").get<std::string>(), problem, options);
    return to_json(result, to_string(result.status));
  } catch (const std::exception& error) {
    svrsqp::Result result;
    result.message = error.what();
    return to_json(result, "exception");
  }
}

void print(const Json& line) { std::cout << line << '\n' << std::flush; }

void serve(const svrsqp::Dataset& data) {
  make_problem(data, {});  // Refuses unsuitable labels once, and not in every job
  print({{"rows", data.rows()}, {"columns", data.columns()}});

  const Json request = Json::parse(std::cin);
  std::vector<svrsqp::ModelSpec> models;
  for (const Json& instance : request.at("instances")) models.push_back(to_model(instance));
  const Json& jobs = request.at("jobs");

  std::atomic<std::size_t> next = 0;
  std::mutex printing;
  const auto work = [&] {
    for (std::size_t k = next++; k < jobs.size(); k = next++) {
      const Json line = {{"job", k}, {"result", run_job(data, models, jobs[k])}};
      const std::scoped_lock lock(printing);
      print(line);
    }
  };
  std::vector<std::jthread> threads(std::min(request.at("threads").get<std::size_t>(), jobs.size()));
  for (std::jthread& thread : threads) thread = std::jthread(work);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc < 2 || argc > 3) throw std::invalid_argument("usage: svrsqp_worker FILE [FEATURES]");
    svrsqp::ReadOptions options;
    if (argc == 3) options.features = std::stol(argv[2]);
    serve(svrsqp::read_dataset({argv[1]}, options));
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
