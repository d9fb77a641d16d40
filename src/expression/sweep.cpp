#include "expression/sweep.hpp"

#include <utility>

namespace svrsqp::expression {
namespace {

double sum_of(const double* values, Index count) { return Eigen::Map<const Vector>(values, count).sum(); }

}  // namespace

Sweep::Sweep(Stage stage, Index widest_block)
    : stage_(std::move(stage)),
      width_(std::min(stage_.size, widest_block)),
      values_(stage_.steps.size() * width_),
      adjoints_(values_.size()) {}

void Sweep::forward(const Vector& x, const Vector& totals, Index begin, Index count) {
  begin_ = begin;
  count_ = count;
  double* y = values_.data();
  for (const Operation& op : stage_.steps) {
    const double* a = values(std::max(op.a, 0));
    const double* b = values(std::max(op.b, 0));
    const double number = op.number;
    const double offset = op.offset;
    switch (op.kind) {
      case Kind::constant:
        std::fill_n(y, count, number);
        break;
      case Kind::variable:
        std::fill_n(y, count, x[op.index]);
        break;
      case Kind::elements:
        std::copy_n(x.data() + op.index + begin, count, y);
        break;
      case Kind::total:
        std::fill_n(y, count, totals[op.index]);
        break;
      case Kind::sum:  // Stages are cut at sums
        break;
      case Kind::affine:
        for (Index i = 0; i < count; ++i) y[i] = number * a[i] + offset;
        break;
      case Kind::constant_power:
        if (number == 2) {
          for (Index i = 0; i < count; ++i) y[i] = a[i] * a[i];
        } else {
          for (Index i = 0; i < count; ++i) y[i] = constant_power(a[i], number);
        }
        break;
      case Kind::function:
        std::transform(a, a + count, y, op.function->value);
        break;
      case Kind::add:
        for (Index i = 0; i < count; ++i) y[i] = a[i] + b[i];
        break;
      case Kind::subtract:
        for (Index i = 0; i < count; ++i) y[i] = a[i] - b[i];
        break;
      case Kind::multiply:
        for (Index i = 0; i < count; ++i) y[i] = a[i] * b[i];
        break;
      case Kind::divide:
        for (Index i = 0; i < count; ++i) y[i] = a[i] / b[i];
        break;
      case Kind::power:
        std::transform(a, a + count, b, y, variable_power);
        break;
    }
    y += width_;
  }
}

// Each step has one user, so its adjoint is assigned and never accumulated. The cheap operations have loops
// of their own, which the compiler can vectorise.
void Sweep::backward() {
  const Index count = count_;
  for (Index step = last(); step >= 0; --step) {
    const Operation& op = stage_.steps[step];
    if (op.a < 0) continue;
    const int second = op.b >= 0 ? op.b : op.a;
    const double* a = values(op.a);
    const double* b = values(second);
    const double* y = values(step);
    const double* dy = adjoints(step);
    double* da = &adjoints_[op.a * width_];
    double* db = &adjoints_[second * width_];
    const double number = op.number;
    if (op.kind == Kind::affine) {
      for (Index i = 0; i < count; ++i) da[i] = number * dy[i];
    } else if (op.kind == Kind::constant_power && number == 2) {
      for (Index i = 0; i < count; ++i) da[i] = 2 * a[i] * dy[i];
    } else if (op.kind == Kind::add || op.kind == Kind::subtract) {
      const double sign = op.kind == Kind::add ? 1 : -1;
      for (Index i = 0; i < count; ++i) da[i] = dy[i];
      for (Index i = 0; i < count; ++i) db[i] = sign * dy[i];
    } else if (op.kind == Kind::multiply) {
      for (Index i = 0; i < count; ++i) da[i] = b[i] * dy[i];
      for (Index i = 0; i < count; ++i) db[i] = a[i] * dy[i];
    } else {
      for (Index i = 0; i < count; ++i) {
        const Slopes slope = slopes(op, a[i], b[i], y[i]);
        da[i] = slope.a * dy[i];
        if (op.b >= 0) db[i] = slope.b * dy[i];
      }
    }
  }
}

void Sweep::gather(Index from, Index count, double* gradient, Vector& total_adjoints) const {
  for (Index step = 0; step <= last(); ++step) {
    const Operation& op = stage_.steps[step];
    const double* adjoint = adjoints(step) + from;
    if (op.kind == Kind::variable) {
      gradient[op.index] += sum_of(adjoint, count);
    } else if (op.kind == Kind::total) {
      total_adjoints[op.index] += sum_of(adjoint, count);
    } else if (op.kind == Kind::elements) {
      double* entries = gradient + op.index + begin_ + from;
      for (Index i = 0; i < count; ++i) entries[i] += adjoint[i];
    }
  }
}

void compute_totals(std::span<Sweep> sweeps, const Vector& x, Vector& totals) {
  for (Index k = std::ssize(sweeps) - 1; k > 0; --k) {
    Sweep& sweep = sweeps[k];
    totals[k] = 0;
    for (Index begin = 0; begin < sweep.size(); begin += sweep.width()) {
      const Index count = std::min(sweep.width(), sweep.size() - begin);
      sweep.forward(x, totals, begin, count);
      totals[k] += sum_of(sweep.results().data(), count);
    }
  }
}

}  // namespace svrsqp::expression
