// A network u(t) = b + Σ_j v_j tanh(w_j t + c_j), fitted to noisy measurements of a damped oscillator:
//
//     minimise  mean_i (u(t_i) − y_i)² / 2    subject to  u″ + 2ζω u′ + ω² u = 0  at a few times
//
// x holds the slopes w, then the shifts c, then the output weights v, then the bias b.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <random>
#include <svrsqp/problem.hpp>
#include <utility>

namespace neural_ode {

using svrsqp::Index;
using svrsqp::Matrix;
using svrsqp::Vector;

constexpr Index units = 16;
constexpr Index slopes = 0;
constexpr Index shifts = units;
constexpr Index outputs = 2 * units;
constexpr Index bias = 3 * units;
constexpr Index parameters = bias + 1;

constexpr double frequency = 4;  // ω
constexpr double damping = 0.1;  // ζ
constexpr double noise = 0.1;    // The measurements' standard deviation

/// The motion that is measured, from t = −1 to 1.
inline double true_motion(double t) {
  return std::exp(-damping * frequency * (t + 1)) *
         std::cos(frequency * std::sqrt(1 - damping * damping) * (t + 1));
}

class SquaredError final : public svrsqp::Objective {
 public:
  SquaredError(Vector times, Vector measurements)
      : times_(std::move(times)), measurements_(std::move(measurements)) {}

  Index dimension() const override { return parameters; }
  Index terms() const override { return times_.size(); }

  double evaluate(const Vector& x, const svrsqp::Batch& batch, Vector& gradient) override {
    const double* const in = x.data();
    double* const out = gradient.setZero().data();
    double value = 0;
    double activations[units];
    for (std::size_t k = 0; k < batch.indices.size(); ++k) {
      const double t = times_[batch.indices[k]];
      double error = in[bias] - measurements_[batch.indices[k]];
      for (Index j = 0; j < units; ++j) {
        activations[j] = std::tanh(in[slopes + j] * t + in[shifts + j]);
        error += in[outputs + j] * activations[j];
      }
      const double pull = batch.weights[k] * error;
      value += pull * error / 2;
      out[bias] += pull;
      for (Index j = 0; j < units; ++j) {
        const double inner_pull = pull * in[outputs + j] * (1 - activations[j] * activations[j]);
        out[slopes + j] += inner_pull * t;
        out[shifts + j] += inner_pull;
        out[outputs + j] += pull * activations[j];
      }
    }
    return value;
  }

 private:
  Vector times_;
  Vector measurements_;
};

/// The differential equation, with one row for each time. It is linear in u, so each unit adds its own part.
class Oscillator final : public svrsqp::Constraints {
 public:
  explicit Oscillator(Vector times) : times_(std::move(times)) {}

  Index count() const override { return times_.size(); }

  void evaluate(const Vector& x, Vector& values) override {
    for (Index i = 0; i < count(); ++i) {
      values[i] = stiffness * x[bias];
      for (Index j = 0; j < units; ++j) values[i] += x[outputs + j] * part(x, j, times_[i]).value;
    }
  }

  void jacobian(const Vector& x, Matrix& jacobian) override {
    for (Index i = 0; i < count(); ++i) {
      jacobian(i, bias) = stiffness;
      for (Index j = 0; j < units; ++j) {
        const Part unit = part(x, j, times_[i]);
        jacobian(i, slopes + j) = x[outputs + j] * unit.by_slope;
        jacobian(i, shifts + j) = x[outputs + j] * unit.by_shift;
        jacobian(i, outputs + j) = unit.value;
      }
    }
  }

 private:
  static constexpr double friction = 2 * damping * frequency;
  static constexpr double stiffness = frequency * frequency;

  struct Part {
    double value;
    double by_slope;
    double by_shift;
  };

  // The equation's left side for tanh(wt + c), and its derivatives. s_k is the k-th derivative of tanh.
  static Part part(const Vector& x, Index unit, double t) {
    const double w = x[slopes + unit];
    const double s0 = std::tanh(w * t + x[shifts + unit]);
    const double s1 = 1 - s0 * s0;
    const double s2 = -2 * s0 * s1;
    const double s3 = -2 * (s1 * s1 + s0 * s2);
    const double by_shift = w * w * s3 + friction * w * s2 + stiffness * s1;
    return {.value = w * w * s2 + friction * w * s1 + stiffness * s0,
            .by_slope = 2 * w * s2 + friction * s1 + t * by_shift,
            .by_shift = by_shift};
  }

  Vector times_;
};

/// 2,000 measurements at random times, the equation at five even ones, and weights of variance 1 / fan-in.
inline svrsqp::Problem make_problem(std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::normal_distribution<double> gaussian;

  Vector times(2000);
  Vector measurements(times.size());
  for (Index i = 0; i < times.size(); ++i) {
    times[i] = uniform(engine);
    measurements[i] = true_motion(times[i]) + noise * gaussian(engine);
  }

  Vector start = Vector::Zero(parameters);
  for (Index j = 0; j < units; ++j) {
    start[slopes + j] = gaussian(engine);
    start[shifts + j] = gaussian(engine);
    start[outputs + j] = gaussian(engine) / std::sqrt(units);
  }

  return {.objective = std::make_shared<SquaredError>(times, measurements),
          .constraints = {std::make_shared<Oscillator>(Vector::LinSpaced(5, -0.8, 0.8))},
          .start = start};
}

}  // namespace neural_ode
