#include "native_logistic.hpp"

#include <cblas.h>

#include <algorithm>

namespace benchmarks {
namespace {

constexpr Index rows_worth_threads = 1024;

// Sets `choice` to whichever value makes `work` faster.
template <class Work>
void choose_faster(bool& choice, const Work& work) {
  const auto best_time = [&](bool candidate) {
    choice = candidate;
    return std::min({seconds_for(work), seconds_for(work), seconds_for(work)});
  };
  const double without = best_time(false);
  const double with = best_time(true);
  choice = with < without;
}

}  // namespace

NativeLogistic::NativeLogistic(const StoredProblem& stored)
    : rows_(stored.rows), columns_(stored.columns), l2_(stored.l2), curvatures_(stored.rows) {
  openblas_set_num_threads(1);  // The threads share out blocks of rows, which suits a tall matrix better
  if (stored.dense) {
    dense_ = stored.matrix("values", rows_);
  } else {
    const auto starts = stored.array<std::vector<std::int64_t>>("starts", rows_ + 1);
    const auto indices = stored.array<std::vector<std::int32_t>>("indices", stored.entries);
    const auto values = stored.array<Vector>("values", stored.entries);
    dense_.setZero(rows_, columns_);
    for (Index i = 0; i < rows_; ++i) {
      for (Index k = starts[i]; k < starts[i + 1]; ++k) dense_(i, indices[k]) = values[k];
    }
  }
  dense_.array().colwise() *= stored.array<Eigen::ArrayXd>("labels", rows_);
  if (4 * (dense_.array() != 0).count() < 3 * dense_.size()) choose_layouts();
}

void NativeLogistic::choose_layouts() {
  sparse_ = dense_.sparseView();
  sparse_.makeCompressed();
  const Vector x = Vector::Zero(columns_);
  Vector gradient;
  choose_faster(sparse_pass_, [&] { evaluate(x, gradient); });
  choose_faster(sparse_hessian_, [&] { hessian(); });
}

std::string NativeLogistic::layout() const {
  return std::string(sparse_pass_ ? "sparse" : "dense") + " pass, " + (sparse_hessian_ ? "sparse" : "dense") +
         " Hessian";
}

void NativeLogistic::multiply(Index first, const Vector& x, Block& margins) const {
  if (!sparse_pass_) {
    margins.matrix().noalias() = dense_.middleRows(first, margins.size()) * x;
    return;
  }
  const int* starts = sparse_.outerIndexPtr() + first;
  const int* indices = sparse_.innerIndexPtr();
  const double* values = sparse_.valuePtr();
  for (Index i = 0; i < margins.size(); ++i) {
    double margin = 0;
    for (Index p = starts[i]; p < starts[i + 1]; ++p) margin += values[p] * x[indices[p]];
    margins[i] = margin;
  }
}

void NativeLogistic::accumulate(Index first, const Block& slopes, Vector& sum) const {
  if (!sparse_pass_) {
    sum.noalias() += dense_.middleRows(first, slopes.size()).transpose() * slopes.matrix();
    return;
  }
  const int* starts = sparse_.outerIndexPtr() + first;
  const int* indices = sparse_.innerIndexPtr();
  const double* values = sparse_.valuePtr();
  for (Index i = 0; i < slopes.size(); ++i) {
    const double slope = slopes[i];
    for (Index p = starts[i]; p < starts[i + 1]; ++p) sum[indices[p]] += slope * values[p];
  }
}

double NativeLogistic::evaluate(const Vector& x, Vector& gradient) {
  const double mean = 1.0 / static_cast<double>(rows_);
  double value = l2_ / 2 * x.squaredNorm();
  gradient = l2_ * x;
#pragma omp parallel if (rows_ >= rows_worth_threads)
  {
    double losses = 0;
    Vector sum = Vector::Zero(columns_);
#pragma omp for schedule(static) nowait
    for (Index first = 0; first < rows_; first += block_rows) {
      const Index count = std::min(block_rows, rows_ - first);
      Block margins(count);
      multiply(first, x, margins);
      // With e = exp(−|m|): loss = log(1 + e) − min(m, 0), and σ(−m) = exp(−max(m, 0)) / (1 + e).
      const Block e = (-margins.abs()).exp();
      const Block inverse = (1 + e).inverse();
      losses -= (inverse.log() + margins.min(0.0)).sum();
      curvatures_.segment(first, count) = e * inverse.square();
      accumulate(first, (-margins.max(0.0)).exp() * inverse, sum);
    }
#pragma omp critical
    {
      value += mean * losses;
      gradient -= mean * sum;
    }
  }
  return value;
}

void NativeLogistic::add_dense_curvature(Index first, Index count, Matrix& scaled, Matrix& sum) const {
  const Block roots = curvatures_.segment(first, count).sqrt();
  for (Index i = 0; i < count; ++i) scaled.row(i) = roots[i] * dense_.row(first + i);
  cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, columns_, count, 1, scaled.data(), columns_, 1,
              sum.data(), columns_);
}

void NativeLogistic::add_sparse_curvature(Index first, Index count, Matrix& sum) const {
  const int* starts = sparse_.outerIndexPtr();
  const int* indices = sparse_.innerIndexPtr();
  const double* values = sparse_.valuePtr();
  for (Index i = first; i < first + count; ++i) {
    for (Index p = starts[i]; p < starts[i + 1]; ++p) {
      const double weighted = curvatures_[i] * values[p];
      double* row = sum.row(indices[p]).data();
      for (Index q = starts[i]; q <= p; ++q) row[indices[q]] += weighted * values[q];
    }
  }
}

Matrix NativeLogistic::hessian() const {
  Matrix total = l2_ * Matrix::Identity(columns_, columns_);
#pragma omp parallel if (rows_ >= rows_worth_threads)
  {
    Matrix sum = Matrix::Zero(columns_, columns_);
    Matrix scaled(sparse_hessian_ ? 0 : block_rows, columns_);
#pragma omp for schedule(static, 4) nowait
    for (Index first = 0; first < rows_; first += block_rows) {
      const Index count = std::min(block_rows, rows_ - first);
      if (sparse_hessian_) {
        add_sparse_curvature(first, count, sum);
      } else {
        add_dense_curvature(first, count, scaled, sum);
      }
    }
#pragma omp critical
    total += sum / static_cast<double>(rows_);
  }
  return total;
}

}  // namespace benchmarks
