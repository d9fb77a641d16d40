// Times Ipopt from each of the job's starts, and records every point that it evaluates.
#include <IpIpoptApplication.hpp>
#include <IpTNLP.hpp>

#include "job.hpp"
#include "native_logistic.hpp"

namespace benchmarks {
namespace {

using Trace = std::vector<std::pair<double, Vector>>;

class LogisticProgram final : public Ipopt::TNLP {
 public:
  LogisticProgram(NativeLogistic& objective, const StoredProblem& stored, Vector start, double cap)
      : objective_(objective),
        a_(stored.matrix("a", stored.equalities)),
        b_(stored.array<Vector>("b", stored.equalities)),
        start_(std::move(start)),
        cap_(cap) {}

  const Trace& trace() const { return trace_; }

  bool get_nlp_info(int& n, int& m, int& jacobian_entries, int& hessian_entries,
                    IndexStyleEnum& style) override {
    n = a_.cols();
    m = a_.rows();
    jacobian_entries = m * n;
    hessian_entries = n * (n + 1) / 2;
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(int n, double* x_lower, double* x_upper, int m, double* lower,
                       double* upper) override {
    constexpr double unbounded = 2e19;
    Vector::Map(x_lower, n).setConstant(-unbounded);
    Vector::Map(x_upper, n).setConstant(unbounded);
    Vector::Map(lower, m) = b_;
    Vector::Map(upper, m) = b_;
    return true;
  }

  bool get_starting_point(int n, bool /*init_x*/, double* x, bool /*init_z*/, double* /*z_lower*/,
                          double* /*z_upper*/, int /*m*/, bool /*init_y*/, double* /*y*/) override {
    Vector::Map(x, n) = start_;
    return true;
  }

  bool eval_f(int /*n*/, const double* x, bool /*new_x*/, double& value) override {
    move_to(x);
    value = value_;
    return true;
  }

  bool eval_grad_f(int n, const double* x, bool /*new_x*/, double* gradient) override {
    move_to(x);
    Vector::Map(gradient, n) = gradient_;
    return true;
  }

  bool eval_g(int n, const double* x, bool /*new_x*/, int m, double* values) override {
    Vector::Map(values, m).noalias() = a_ * Vector::Map(x, n);
    return true;
  }

  bool eval_jac_g(int n, const double* /*x*/, bool /*new_x*/, int m, int entries, int* rows, int* columns,
                  double* values) override {
    if (values != nullptr) {
      Matrix::Map(values, m, n) = a_;
      return true;
    }
    for (int k = 0; k < entries; ++k) {
      rows[k] = k / n;
      columns[k] = k % n;
    }
    return true;
  }

  bool eval_h(int n, const double* x, bool /*new_x*/, double factor, int /*m*/, const double* /*y*/,
              bool /*new_y*/, int /*entries*/, int* rows, int* columns, double* values) override {
    if (values == nullptr) {
      for (int i = 0; i < n; ++i) {
        rows = std::fill_n(rows, i + 1, i);
        for (int j = 0; j <= i; ++j) *columns++ = j;
      }
      return true;
    }
    move_to(x);
    const Matrix hessian = objective_.hessian();
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j <= i; ++j) *values++ = factor * hessian(i, j);
    }
    return true;
  }

  bool intermediate_callback(Ipopt::AlgorithmMode, int, double, double, double, double, double, double,
                             double, double, int, const Ipopt::IpoptData*,
                             Ipopt::IpoptCalculatedQuantities*) override {
    return stopwatch_.seconds() < cap_;
  }

  void finalize_solution(Ipopt::SolverReturn, int, const double*, const double*, const double*, int,
                         const double*, const double*, double, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override {}

 private:
  // One pass at each new point serves the value, the gradient and the Hessian's weights.
  void move_to(const double* x) {
    Vector point = Vector::Map(x, a_.cols());
    if (!trace_.empty() && trace_.back().second == point) return;
    value_ = objective_.evaluate(point, gradient_);
    trace_.emplace_back(stopwatch_.seconds(), std::move(point));
  }

  NativeLogistic& objective_;
  Matrix a_;
  Vector b_;
  Vector start_;
  double cap_;
  double value_ = 0;
  Vector gradient_;
  Trace trace_;
  Stopwatch stopwatch_;  // Last, so that it starts once the data is loaded
};

Ipopt::SmartPtr<Ipopt::IpoptApplication> make_application(const Json& options) {
  Ipopt::SmartPtr<Ipopt::IpoptApplication> application = IpoptApplicationFactory();
  const Ipopt::SmartPtr<Ipopt::OptionsList> list = application->Options();
  for (const auto& [name, value] : options.items()) {
    const bool accepted = value.is_string()           ? list->SetStringValue(name, value.get<std::string>())
                          : value.is_number_integer() ? list->SetIntegerValue(name, value.get<int>())
                                                      : list->SetNumericValue(name, value.get<double>());
    if (!accepted) throw std::invalid_argument("Ipopt refuses the option " + name + " = " + value.dump());
  }
  if (application->Initialize("") != Ipopt::Solve_Succeeded) throw std::runtime_error("Ipopt cannot start");
  return application;
}

Json answer(const Json& job) {
  const auto stored = job.at("problem").get<StoredProblem>();
  if (!stored.constraints.empty()) throw std::invalid_argument("this driver takes linear equalities only");
  NativeLogistic objective(stored);
  Json runs;
  for (const std::vector<double>& start : job.at("starts").get<std::vector<std::vector<double>>>()) {
    const auto application = make_application(job.at("options"));
    auto* program = new LogisticProgram(objective, stored, Vector::Map(start.data(), stored.columns),
                                        job.at("cap").get<double>());
    const Ipopt::SmartPtr<Ipopt::TNLP> owner = program;
    const int status = application->OptimizeTNLP(owner);
    Json trace = Json::array();
    for (const auto& [seconds, x] : program->trace()) trace.push_back({seconds, to_json(x)});
    runs.push_back({{"status", status}, {"layout", objective.layout()}, {"trace", std::move(trace)}});
  }
  return runs;
}

}  // namespace
}  // namespace benchmarks

int main() { return benchmarks::serve(benchmarks::answer); }
