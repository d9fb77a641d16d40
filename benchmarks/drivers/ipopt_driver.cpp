// Times Ipopt on each of the job's runs, and records every point that it evaluates.
#include <IpIpoptApplication.hpp>
#include <IpTNLP.hpp>
#include <algorithm>

#include "job.hpp"
#include "native_logistic.hpp"

namespace benchmarks {
namespace {

/// Minimise f(x) + l1 Σz subject to lower ≤ A z ≤ upper and z ≥ floor, as benchmarks/peers/smooth.py has it.
struct Form {
  bool split = false;  ///< Whether z = (p, q) with x = p − q, or else z = x
  double floor = 0;
  std::vector<int> rows;  ///< With `columns` and `values`, the nonzeros of A
  std::vector<int> columns;
  std::vector<double> values;
  std::vector<double> lower;
  std::vector<double> upper;

  NLOHMANN_DEFINE_TYPE_INTRUSIVE(Form, split, floor, rows, columns, values, lower, upper)
};

struct Point {
  double seconds;
  Vector x;
  Vector gradient;
};

class LogisticProgram final : public Ipopt::TNLP {
 public:
  LogisticProgram(NativeLogistic& objective, const StoredProblem& stored, const Form& form,
                  std::vector<double> start, double cap)
      : objective_(objective),
        form_(form),
        columns_(stored.columns),
        l1_(stored.l1),
        start_(std::move(start)),
        cap_(cap) {}

  const std::vector<Point>& trace() const { return trace_; }

  bool get_nlp_info(int& n, int& m, int& jacobian_entries, int& hessian_entries,
                    IndexStyleEnum& style) override {
    n = start_.size();
    m = form_.lower.size();
    jacobian_entries = form_.values.size();
    hessian_entries = n * (n + 1) / 2;
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(int n, double* z_lower, double* z_upper, int /*m*/, double* lower,
                       double* upper) override {
    constexpr double unbounded = 2e19;
    std::fill_n(z_lower, n, form_.floor);
    std::fill_n(z_upper, n, unbounded);
    std::ranges::copy(form_.lower, lower);
    std::ranges::copy(form_.upper, upper);
    return true;
  }

  bool get_starting_point(int /*n*/, bool, double* z, bool, double*, double*, int /*m*/, bool,
                          double*) override {
    std::ranges::copy(start_, z);
    return true;
  }

  bool eval_f(int n, const double* z, bool /*new_z*/, double& value) override {
    move_to(z);
    value = value_ + (l1_ * Vector::Map(z, n).sum());
    return true;
  }

  bool eval_grad_f(int n, const double* z, bool /*new_z*/, double* gradient) override {
    move_to(z);
    for (int j = 0; j < n; ++j) gradient[j] = (sign(j) * gradient_[column(j)]) + l1_;
    return true;
  }

  bool eval_g(int /*n*/, const double* z, bool /*new_z*/, int m, double* values) override {
    std::fill_n(values, m, 0.0);
    for (std::size_t k = 0; k < form_.values.size(); ++k) {
      values[form_.rows[k]] += form_.values[k] * z[form_.columns[k]];
    }
    return true;
  }

  bool eval_jac_g(int /*n*/, const double* /*z*/, bool /*new_z*/, int /*m*/, int /*entries*/, int* rows,
                  int* columns, double* values) override {
    if (values != nullptr) {
      std::ranges::copy(form_.values, values);
      return true;
    }
    std::ranges::copy(form_.rows, rows);
    std::ranges::copy(form_.columns, columns);
    return true;
  }

  bool eval_h(int n, const double* z, bool /*new_z*/, double factor, int /*m*/, const double* /*y*/,
              bool /*new_y*/, int /*entries*/, int* rows, int* columns, double* values) override {
    if (values == nullptr) {
      for (int i = 0; i < n; ++i) {
        rows = std::fill_n(rows, i + 1, i);
        for (int j = 0; j <= i; ++j) *columns++ = j;
      }
      return true;
    }
    move_to(z);
    const Matrix hessian = objective_.hessian().selfadjointView<Eigen::Lower>();
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j <= i; ++j) *values++ = factor * sign(i) * sign(j) * hessian(column(i), column(j));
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
  // z[j] enters x[column(j)] with sign(j).
  Index column(Index j) const { return j < columns_ ? j : j - columns_; }
  double sign(Index j) const { return j < columns_ ? 1 : -1; }

  // One pass at each new point serves the value, the gradient and the Hessian's weights.
  void move_to(const double* z) {
    Vector x = Vector::Map(z, columns_);
    if (form_.split) x -= Vector::Map(z + columns_, columns_);
    if (!trace_.empty() && trace_.back().x == x) return;
    value_ = objective_.evaluate(x, gradient_);
    trace_.push_back({stopwatch_.seconds(), std::move(x), gradient_});
  }

  NativeLogistic& objective_;
  const Form& form_;
  Index columns_;
  double l1_;
  std::vector<double> start_;
  double cap_;
  double value_ = 0;
  Vector gradient_;
  std::vector<Point> trace_;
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
  const auto form = job.at("form").get<Form>();
  NativeLogistic objective(stored);
  Json runs;
  for (const Json& run : job.at("runs")) {
    const auto application = make_application(run.at("options"));
    auto* program = new LogisticProgram(objective, stored, form, run.at("start").get<std::vector<double>>(),
                                        job.at("cap").get<double>());
    const Ipopt::SmartPtr<Ipopt::TNLP> owner = program;
    const int status = application->OptimizeTNLP(owner);
    Json trace = Json::array();
    for (const auto& [seconds, x, gradient] : program->trace()) {
      trace.push_back({seconds, to_json(x), to_json(gradient)});
    }
    runs.push_back({{"status", status}, {"layout", objective.layout()}, {"trace", std::move(trace)}});
  }
  return runs;
}

}  // namespace
}  // namespace benchmarks

int main() { return benchmarks::serve(benchmarks::answer); }
