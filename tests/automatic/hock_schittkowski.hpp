#pragma once

#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "complex_step.hpp"

namespace svrsqp::testing {

struct KnownProblem {
  std::string name;
  Problem problem;
  double optimum = 0;  ///< Exact, or to at least seven decimals
};

/// Problems with equalities only, each from its standard start. HS is Hock and Schittkowski, "Test Examples
/// for Nonlinear Programming Codes" (1981). BT is Boggs and Tolle, SIAM J. Numer. Anal. 26 (1989), in the
/// form that CUTEst has. Maratos's example starts on its circle, where a full step raises both f and the
/// violation.
///
/// The published solution of HS47 is a point of inflection, so a method may end below its value.
inline std::vector<KnownProblem> hock_schittkowski() {
  using std::numbers::pi;
  using std::numbers::sqrt2;
  using std::numbers::sqrt3;
  const double a = std::asin(std::sqrt(1 / 4.2));  // With b, makes the start of HS56 feasible
  const double b = std::asin(std::sqrt(5 / 7.2));

  std::vector<KnownProblem> problems;
  const auto add = [&](const char* name, double optimum, const std::vector<double>& start,
                       const Formulas& formulas) {
    problems.push_back({name, problem_from(start, formulas), optimum});
  };
  add("HS6", 0, {-1.2, 1}, [](const Variables& x) {
    return std::vector<Complex>{square(1.0 - x[1]), 10.0 * (x[2] - square(x[1]))};
  });
  add("HS7", -sqrt3, {2, 2}, [](const Variables& x) {
    return std::vector<Complex>{log(1.0 + square(x[1])) - x[2],
                                square(1.0 + square(x[1])) + square(x[2]) - 4.0};
  });
  add("HS8", -1, {2, 1}, [](const Variables& x) {
    return std::vector<Complex>{-1.0, square(x[1]) + square(x[2]) - 25.0, x[1] * x[2] - 9.0};
  });
  add("HS9", -0.5, {0, 0}, [](const Variables& x) {
    return std::vector<Complex>{sin(pi * x[1] / 12.0) * cos(pi * x[2] / 16.0), 4.0 * x[1] - 3.0 * x[2]};
  });
  add("HS26", 0, {-2.6, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{square(x[1] - x[2]) + power(x[2] - x[3], 4),
                                (1.0 + square(x[2])) * x[1] + power(x[3], 4) - 3.0};
  });
  add("HS27", 0.04, {2, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{0.01 * square(x[1] - 1.0) + square(x[2] - square(x[1])),
                                x[1] + square(x[3]) + 1.0};
  });
  add("HS28", 0, {-4, 1, 1}, [](const Variables& x) {
    return std::vector<Complex>{square(x[1] + x[2]) + square(x[2] + x[3]),
                                x[1] + 2.0 * x[2] + 3.0 * x[3] - 1.0};
  });
  add("HS39", -1, {2, 2, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{-x[1], x[2] - power(x[1], 3) - square(x[3]),
                                square(x[1]) - x[2] - square(x[4])};
  });
  add("HS40", -0.25, {0.8, 0.8, 0.8, 0.8}, [](const Variables& x) {
    return std::vector<Complex>{-x[1] * x[2] * x[3] * x[4], power(x[1], 3) + square(x[2]) - 1.0,
                                square(x[1]) * x[4] - x[3], square(x[4]) - x[2]};
  });
  add("HS42", 28 - 10 * sqrt2, {1, 1, 1, 1}, [](const Variables& x) {
    return std::vector<Complex>{
        square(x[1] - 1.0) + square(x[2] - 2.0) + square(x[3] - 3.0) + square(x[4] - 4.0), x[1] - 2.0,
        square(x[3]) + square(x[4]) - 2.0};
  });
  add("HS46", 0, {sqrt2 / 2, 1.75, 0.5, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{
        square(x[1] - x[2]) + square(x[3] - 1.0) + power(x[4] - 1.0, 4) + power(x[5] - 1.0, 6),
        square(x[1]) * x[4] + sin(x[4] - x[5]) - 1.0, x[2] + power(x[3], 4) * square(x[4]) - 2.0};
  });
  add("HS47", 0, {2, sqrt2, -1, 2 - sqrt2, 0.5}, [](const Variables& x) {
    return std::vector<Complex>{
        square(x[1] - x[2]) + power(x[2] - x[3], 3) + power(x[3] - x[4], 4) + power(x[4] - x[5], 4),
        x[1] + square(x[2]) + power(x[3], 3) - 3.0, x[2] - square(x[3]) + x[4] - 1.0, x[1] * x[5] - 1.0};
  });
  add("HS48", 0, {3, 5, -3, 2, -2}, [](const Variables& x) {
    return std::vector<Complex>{square(x[1] - 1.0) + square(x[2] - x[3]) + square(x[4] - x[5]),
                                x[1] + x[2] + x[3] + x[4] + x[5] - 5.0, x[3] - 2.0 * (x[4] + x[5]) + 3.0};
  });
  add("HS49", 0, {10, 7, 2, -3, 0.8}, [](const Variables& x) {
    return std::vector<Complex>{
        square(x[1] - x[2]) + square(x[3] - 1.0) + power(x[4] - 1.0, 4) + power(x[5] - 1.0, 6),
        x[1] + x[2] + x[3] + 4.0 * x[4] - 7.0, x[3] + 5.0 * x[5] - 6.0};
  });
  add("HS50", 0, {35, -31, 11, 5, -5}, [](const Variables& x) {
    return std::vector<Complex>{
        square(x[1] - x[2]) + square(x[2] - x[3]) + power(x[3] - x[4], 4) + square(x[4] - x[5]),
        x[1] + 2.0 * x[2] + 3.0 * x[3] - 6.0, x[2] + 2.0 * x[3] + 3.0 * x[4] - 6.0,
        x[3] + 2.0 * x[4] + 3.0 * x[5] - 6.0};
  });
  add("HS51", 0, {2.5, 0.5, 2, -1, 0.5}, [](const Variables& x) {
    return std::vector<Complex>{
        square(x[1] - x[2]) + square(x[2] + x[3] - 2.0) + square(x[4] - 1.0) + square(x[5] - 1.0),
        x[1] + 3.0 * x[2] - 4.0, x[3] + x[4] - 2.0 * x[5], x[2] - x[5]};
  });
  add("HS52", 1859.0 / 349, {2, 2, 2, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{
        square(4.0 * x[1] - x[2]) + square(x[2] + x[3] - 2.0) + square(x[4] - 1.0) + square(x[5] - 1.0),
        x[1] + 3.0 * x[2], x[3] + x[4] - 2.0 * x[5], x[2] - x[5]};
  });
  add("HS56", -3.456, {1, 1, 1, a, a, a, b}, [](const Variables& x) {
    return std::vector<Complex>{-x[1] * x[2] * x[3], x[1] - 4.2 * square(sin(x[4])),
                                x[2] - 4.2 * square(sin(x[5])), x[3] - 4.2 * square(sin(x[6])),
                                x[1] + 2.0 * x[2] + 2.0 * x[3] - 7.2 * square(sin(x[7]))};
  });
  add("HS61", -143.6461422, {0, 0, 0}, [](const Variables& x) {
    return std::vector<Complex>{4.0 * square(x[1]) + 2.0 * square(x[2]) + 2.0 * square(x[3]) - 33.0 * x[1] +
                                    16.0 * x[2] - 24.0 * x[3],
                                3.0 * x[1] - 2.0 * square(x[2]) - 7.0, 4.0 * x[1] - square(x[3]) - 11.0};
  });
  add("HS77", 0.24150513, {2, 2, 2, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{square(x[1] - 1.0) + square(x[1] - x[2]) + square(x[3] - 1.0) +
                                    power(x[4] - 1.0, 4) + power(x[5] - 1.0, 6),
                                square(x[1]) * x[4] + sin(x[4] - x[5]) - 2.0 * sqrt2,
                                x[2] + power(x[3], 4) * square(x[4]) - 8.0 - sqrt2};
  });
  add("HS78", -2.91970041, {-2, 1.5, 2, -1, -1}, [](const Variables& x) {
    return std::vector<Complex>{
        x[1] * x[2] * x[3] * x[4] * x[5],
        square(x[1]) + square(x[2]) + square(x[3]) + square(x[4]) + square(x[5]) - 10.0,
        x[2] * x[3] - 5.0 * x[4] * x[5], power(x[1], 3) + power(x[2], 3) + 1.0};
  });
  add("HS79", 0.0787768209, {2, 2, 2, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{square(x[1] - 1.0) + square(x[1] - x[2]) + square(x[2] - x[3]) +
                                    power(x[3] - x[4], 4) + power(x[4] - x[5], 4),
                                x[1] + square(x[2]) + power(x[3], 3) - 2.0 - 3.0 * sqrt2,
                                x[2] - square(x[3]) + x[4] + 2.0 - 2.0 * sqrt2, x[1] * x[5] - 2.0};
  });
  add("Maratos", -1, {std::cos(1.0), std::sin(1.0)}, [](const Variables& x) {
    return std::vector<Complex>{2.0 * (square(x[1]) + square(x[2]) - 1.0) - x[1],
                                square(x[1]) + square(x[2]) - 1.0};
  });
  add("BT1", -1, {0.08, 0.06}, [](const Variables& x) {
    return std::vector<Complex>{100.0 * (square(x[1]) + square(x[2]) - 1.0) - x[1],
                                square(x[1]) + square(x[2]) - 1.0};
  });
  add("BT2", 0.0325682, {10, 10, 10}, [](const Variables& x) {
    return std::vector<Complex>{square(x[1] - 1.0) + square(x[1] - x[2]) + power(x[2] - x[3], 4),
                                x[1] * (1.0 + square(x[2])) + power(x[3], 4) - 4.0 - 3.0 * sqrt2};
  });
  add("BT3", 176.0 / 43, {20, 20, 20, 20, 20}, [](const Variables& x) {
    return std::vector<Complex>{
        square(x[1] - x[2]) + square(x[2] + x[3] - 2.0) + square(x[4] - 1.0) + square(x[5] - 1.0),
        x[1] + 3.0 * x[2], x[3] + x[4] - 2.0 * x[5], x[2] - x[5]};
  });
  add("BT6", 0.27704479, {2, 2, 2, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{square(x[1] - 1.0) + square(x[1] - x[2]) + square(x[3] - 1.0) +
                                    power(x[4] - 1.0, 4) + power(x[5] - 1.0, 6),
                                square(x[1]) * x[4] + sin(x[4] - x[5]) - 2.0 * sqrt2,
                                x[2] + power(x[3], 4) * square(x[2]) - 8.0 - sqrt2};
  });
  add("BT11", 0.82489178, {2, 2, 2, 2, 2}, [](const Variables& x) {
    return std::vector<Complex>{square(x[1] - 1.0) + square(x[1] - x[2]) + square(x[2] - x[3]) +
                                    power(x[3] - x[4], 4) + power(x[4] - x[5], 4),
                                x[1] + square(x[2]) + power(x[3], 3) + 2.0 - 3.0 * sqrt2,
                                x[2] - square(x[3]) + x[4] + 2.0 - 2.0 * sqrt2, x[1] - x[5] - 2.0};
  });
  return problems;
}

}  // namespace svrsqp::testing
