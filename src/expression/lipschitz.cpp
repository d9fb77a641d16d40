#include "expression/lipschitz.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "expression/curvature.hpp"

namespace svrsqp::expression {
namespace {

constexpr Index most_coupled_variables = 64;

/// Collects a Hessian that is diagonal but for one small block, within a budget of work.
class NormSink final : public HessianSink {
 public:
  NormSink(Index dimension, Index budget) : diagonal_(Vector::Zero(dimension)), budget_(budget) {}

  void add(Index i, Index j, double value) override {
    if (i == j) {
      if (diagonal_[i] == 0) touched_.push_back(i);
      diagonal_[i] += 2 * value;
    } else if (budget_ >= 0) {
      couplings_.emplace_back(position(i), position(j), value);
    }
  }

  bool affords(Index work) override {
    if (budget_ >= 0) budget_ -= work;
    return budget_ >= 0;
  }

  /// The spectral norm of what was added since the last call.
  std::optional<double> take_norm() {
    const Index size = std::ssize(coupled_);
    if (!affords(size * size * size)) return std::nullopt;
    double norm = size > 0 ? take_block_norm() : 0;
    for (const Index i : touched_) {
      const double entry = std::abs(std::exchange(diagonal_[i], 0));
      if (entry > norm || std::isnan(entry)) norm = entry;
    }
    touched_.clear();
    return std::isfinite(norm) ? std::optional(norm) : std::nullopt;
  }

 private:
  Index position(Index variable) {
    const Index result = coupled_.try_emplace(variable, std::ssize(coupled_)).first->second;
    if (std::ssize(coupled_) > most_coupled_variables) budget_ = -1;
    return result;
  }

  double take_block_norm() {
    Eigen::MatrixXd block = Eigen::MatrixXd::Zero(std::ssize(coupled_), std::ssize(coupled_));
    for (const auto& [variable, k] : coupled_) block(k, k) = diagonal_[variable];
    for (const auto& [i, j, value] : couplings_) block(std::max(i, j), std::min(i, j)) += value;
    coupled_.clear();
    couplings_.clear();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(block, Eigen::EigenvaluesOnly);
    return solver.info() == Eigen::Success ? solver.eigenvalues().lpNorm<Eigen::Infinity>() : std::nan("");
  }

  Vector diagonal_;
  std::vector<Index> touched_;
  std::map<Index, Index>
      coupled_;  // Each variable that has an entry off the diagonal, and its place in the block
  std::vector<std::tuple<Index, Index, double>> couplings_;
  Index budget_;
};

}  // namespace

std::optional<double> sum_of_hessian_norms(std::vector<Sweep> sweeps, Index dimension) {
  const Index rows = sweeps[0].size();
  const Index own_work = std::ssize(sweeps[0].steps());
  Index shared_work = 0;
  for (const Sweep& sweep : std::span(sweeps).subspan(1))
    shared_work += sweep.size() * std::ssize(sweep.steps());

  // Cheap means a few evaluations of the expression, or a few milliseconds.
  NormSink sink(dimension, 4 * (rows * own_work + shared_work) + 4'000'000);
  Curvature curvature;
  const Vector origin = Vector::Zero(dimension);
  const double weight[] = {1};
  double sum = 0;
  for (Index row = 0; row < rows; ++row) {
    if (!sink.affords(own_work + shared_work)) return std::nullopt;
    curvature.add(sweeps, origin, row, weight, sink);
    const std::optional<double> norm = sink.take_norm();
    if (!norm) return std::nullopt;
    sum += *norm;
  }
  return sum;
}

}  // namespace svrsqp::expression
