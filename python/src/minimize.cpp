#include <cmath>
#include <numeric>
#include <stdexcept>
#include <svrsqp/solve.hpp>

#include "differences.hpp"
#include "run.hpp"

// The Python functions are borrowed: the arguments of `minimize` keep them alive.
namespace svrsqp::python {
namespace {

/// `function(x, indices)` returns the mean over those terms, and its gradient or else None.
class PythonObjective final : public Objective {
 public:
  PythonObjective(nb::handle function, Index terms, const Problem& problem)
      : function_(function), terms_(terms), problem_(problem), differences_(problem) {}

  Index dimension() const override { return problem_.start.size(); }
  Index terms() const override { return terms_; }

  // A mean has no weights, so each run of equal weights is a call. Uniform sampling makes one run.
  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    double value = 0;
    gradient.setZero();
    for (std::size_t first = 0, end = 0; first < batch.indices.size(); first = end) {
      end = first + 1;
      while (end < batch.indices.size() && batch.weights[end] == batch.weights[first]) ++end;
      const double share = batch.weights[first] * static_cast<double>(end - first);
      value += share * mean(x, batch.indices.subspan(first, end - first));
      gradient += share * mean_gradient_;
    }
    return value;
  }

  // Blocks are long enough to hide the cost of a call, and short enough for `data[indices]` to stay small.
  double snapshot(const Vector& x, Vector& gradient) override {
    constexpr Index block = 16384;
    double value = 0;
    gradient.setZero();
    for_each_block(x, block, [&](double share, double block_mean) {
      value += share * block_mean;
      gradient += share * mean_gradient_;
    });
    snapshot_point_ = x;
    snapshot_gradient_ = gradient;
    return value;
  }

  // Blocks in place of single terms save calls, and can only make the stopping test stricter. A difference
  // has an error of a few ε |f| / h, where the test allows 100 ε times the magnitude.
  void gradient_magnitudes(const Vector& x, Vector& magnitudes) override {
    constexpr Index most_calls = 256;
    magnitudes.setZero();
    for_each_block(x, 1 + (terms_ - 1) / most_calls, [&](double share, double block_mean) {
      for (Index j = 0; j < x.size(); ++j) {
        const Vector& steps = differences_.steps();
        const double noise = steps.size() > 0 ? 0.1 * std::abs(block_mean) / steps[j] : 0;
        magnitudes[j] += share * (std::abs(mean_gradient_[j]) + noise);
      }
    });
  }

  Vector gradient_at(const Vector& x) {
    Vector gradient(x.size());
    if (snapshot_point_.size() == 0 || snapshot_point_ != x) snapshot(x, gradient);
    return snapshot_gradient_;
  }

 private:
  void for_each_block(const Vector& x, Index block,
                      const std::function<void(double share, double mean)>& take) {
    for (Index first = 0; first < terms_; first += block) {
      indices_.resize(std::min(block, terms_ - first));
      std::iota(indices_.begin(), indices_.end(), first);
      take(static_cast<double>(indices_.size()) / static_cast<double>(terms_), mean(x, indices_));
    }
  }

  // Leaves the gradient in mean_gradient_.
  double mean(const Vector& x, std::span<const Index> indices) {
    const nb::gil_scoped_acquire gil;
    const auto call = [&](const Vector& point) {
      return nb::cast<std::pair<double, std::optional<Array<double>>>>(
          function_(to_array(point), to_array(indices)));
    };
    const auto [value, gradient] = call(x);
    if (!std::isfinite(value)) {
      mean_gradient_.setConstant(x.size(), undefined);
    } else if (gradient) {
      if (std::ssize(span_of(*gradient)) != x.size())
        throw std::invalid_argument("the gradient has a wrong size");
      mean_gradient_ = to_vector(*gradient);
    } else {
      Matrix row;
      differences_.differentiate([&](const Vector& point, Vector& found) { found[0] = call(point).first; }, x,
                                 Vector::Constant(1, value), row);
      mean_gradient_ = row.transpose();
    }
    return value;
  }

  nb::handle function_;
  Index terms_;
  const Problem& problem_;
  Differences differences_;
  std::vector<Index> indices_;
  Vector mean_gradient_;
  Vector snapshot_point_;
  Vector snapshot_gradient_;
};

/// A matrix or a function; its Jacobian, or None; the lower limits; the upper limits.
using Block = std::tuple<nb::object, nb::object, Array<double>, Array<double>>;

std::shared_ptr<Constraints> to_constraints(const Block& block, const Problem& problem) {
  const nb::handle function = std::get<0>(block);
  const nb::handle derivative = std::get<1>(block);
  const Vector lower = to_vector(std::get<2>(block));
  const Vector upper = to_vector(std::get<3>(block));
  if (PyCallable_Check(function.ptr()) == 0) {
    return linear_inequalities(to_matrix(nb::cast<Array<double, 2>>(function)), lower, upper);
  }
  const ConstraintFunction values = [function](const Vector& x, Vector& found) {
    const nb::gil_scoped_acquire gil;
    const Index count = found.size();
    found = to_vector(nb::cast<Array<double>>(function(to_array(x))));
    if (found.size() != count) throw std::invalid_argument("a constraint's number of values has changed");
  };
  return inequalities(
      lower, upper, values,
      [values, derivative, differences = Differences(problem)](const Vector& x, Matrix& jacobian) mutable {
        const nb::gil_scoped_acquire gil;
        if (derivative.is_none()) {
          Vector found(jacobian.rows());
          values(x, found);
          differences.differentiate(values, x, found, jacobian);
        } else {
          jacobian = to_matrix(nb::cast<Array<double, 2>>(derivative(to_array(x))));
        }
      });
}

nb::dict minimize(nb::handle function, const Array<double>& start, Index terms,
                  const std::vector<Block>& blocks, const Array<double>& lower, const Array<double>& upper,
                  const Array<double>& l1, const Settings& settings, bool verbose, nb::handle callback) {
  Problem problem{
      .start = to_vector(start), .lower = to_vector(lower), .upper = to_vector(upper), .l1 = to_vector(l1)};
  const auto objective = std::make_shared<PythonObjective>(function, terms, problem);
  problem.objective = objective;
  for (const Block& block : blocks) problem.constraints.push_back(to_constraints(block, problem));

  Result result;
  run(settings, verbose, callback, [&](const Options& options) { result = solve(problem, options); });

  nb::dict fields = describe(result);
  fields["jac"] = to_array(objective->gradient_at(result.x));
  fields["constraint_values"] = to_array(result.constraint_values);
  fields["multipliers"] = to_array(result.multipliers);
  fields["active"] = to_array(result.active);
  fields["bound_multipliers"] = to_array(result.bound_multipliers);
  return fields;
}

}  // namespace

void bind_minimize(nb::module_& module) {
  module.def("minimize", minimize, "function"_a, "start"_a, "terms"_a, "blocks"_a, "lower"_a, "upper"_a,
             "l1"_a, "settings"_a, "verbose"_a, "callback"_a.none());
}

}  // namespace svrsqp::python
