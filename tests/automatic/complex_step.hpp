#pragma once

#include <complex>
#include <functional>
#include <svrsqp/problem.hpp>
#include <vector>

namespace svrsqp::testing {

using Complex = std::complex<double>;

/// Variables that count from 1, as they do in print.
struct Variables {
  std::vector<Complex> entries;
  Complex operator[](std::size_t number) const { return entries[number - 1]; }
};

/// The objective, then the left side of each constraint c(x) = 0. They must be analytic.
using Formulas = std::function<std::vector<Complex>(const Variables& x)>;

/// By multiplication, since std::pow takes a logarithm, which loses the tiny imaginary part.
inline Complex power(Complex base, int exponent) {
  Complex product = 1;
  for (int k = 0; k < exponent; ++k) product *= base;
  return product;
}

inline Complex square(Complex base) { return base * base; }

/// One row for each formula F: its gradient, then its value. ∂F/∂x_j = Im F(x + ih e_j) / h involves no
/// subtraction, so it is exact to rounding.
inline Matrix complex_step(const Formulas& formulas, const Vector& x) {
  constexpr double h = 1e-100;
  const Index n = x.size();
  Matrix table;
  for (Index j = 0; j < n; ++j) {
    Variables shifted{{x.data(), x.data() + n}};
    shifted.entries[j].imag(h);
    const std::vector<Complex> values = formulas(shifted);
    table.resize(std::ssize(values), n + 1);
    for (Index i = 0; i < table.rows(); ++i) {
      table(i, j) = values[i].imag() / h;
      table(i, n) = values[i].real();
    }
  }
  return table;
}

/// A problem with one term, which gives the solver first derivatives and no hook.
inline Problem problem_from(const std::vector<double>& start, const Formulas& formulas) {
  const Index n = std::ssize(start);
  Problem problem{.start = Vector::Map(start.data(), n)};
  problem.objective = make_objective(n, 1, [=](const Vector& x, Index /*term*/, Vector& gradient) {
    const Matrix table = complex_step(formulas, x);
    gradient = table.row(0).head(n).transpose();
    return table(0, n);
  });
  const Index m = complex_step(formulas, problem.start).rows() - 1;
  if (m == 0) return problem;
  problem.constraints = {equalities(
      m, [=](const Vector& x, Vector& values) { values = complex_step(formulas, x).col(n).tail(m); },
      [=](const Vector& x, Matrix& jacobian) { jacobian = complex_step(formulas, x).block(1, 0, m, n); })};
  return problem;
}

}  // namespace svrsqp::testing
