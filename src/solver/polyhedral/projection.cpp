#include "solver/polyhedral/projection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/triangular.hpp"
#include "solver/dense_products.hpp"

namespace svrsqp::solver {
namespace {

// The weight of the proximal term: just above the rounding in A Aᵀ.
constexpr double proximal_weight = 1e-13;

// A row whose free variables have less of its squared length counts as having none.
constexpr double least_squares_on_free = 1e-60;

struct Image {
  double z;
  bool is_free;
};

Image image_of(const ProjectionProblem& problem, Index j, double shifted) {
  const double lower = problem.variables.lower[j];
  const double upper = problem.variables.upper[j];
  const double nearest = std::min(std::max(shifted, lower), upper);
  const bool within = nearest == shifted && lower < upper;
  if (problem.kind == ProjectionProblem::Kind::box) return {nearest, within};
  return {shifted - nearest, !within};
}

}  // namespace

double Projection::regularization(Index row) const {
  return std::max(softness(row), proximal_weight * free_squares_[row]);
}

void Projection::start() {
  const Index m = a_.rows();
  // A guess that is far too large would leave its rounding in `shifted_`.
  if (y_.size() != m || !(largest_magnitude(y_) <= 1e3 * largest_magnitude(problem_->point))) y_.setZero(m);
  for (Index i = 0; i < m; ++i) {
    if (std::isinf(y_[i] > 0 ? problem_->rows.upper[i] : problem_->rows.lower[i])) y_[i] = 0;
  }
  shifted_ = problem_->point;
  direction_ = -y_;
  if (!y_.isZero(0)) add_transposed(a_, m, direction_.data(), shifted_.data(), threads_);
  sides_.resize(m);
  gaps_.resize(m);
  if (free_squares_.size() != m) free_squares_.setOnes(m);
  z_.resize(shifted_.size());
}

void Projection::set_z() {
  free_.clear();
  double free_squares = 0;
  for (Index j = 0; j < z_.size(); ++j) {
    const Image image = image_of(*problem_, j, shifted_[j]);
    z_[j] = image.z;
    if (!image.is_free) continue;
    free_.push_back(j);
    free_squares += shifted_[j] * shifted_[j];
  }
  tolerance_ = problem_->tolerance + 2 * epsilon * (z_.norm() + std::sqrt(free_squares));
}

double Projection::gap(Index row, double value, double side) const {
  return value - softness(row) * y_[row] - (side > 0 ? problem_->rows.upper[row] : problem_->rows.lower[row]);
}

// Returns the largest.
double Projection::measure_gaps() {
  multiply(a_, a_.rows(), z_.data(), gaps_.data(), threads_);
  for (Index i = 0; i < gaps_.size(); ++i) {
    const double value = gaps_[i];
    const bool above = y_[i] > 0 || (y_[i] == 0 && (value > problem_->rows.upper[i] || is_equality(i)));
    const bool below = y_[i] < 0 || value < problem_->rows.lower[i];
    sides_[i] = above ? 1 : below ? -1 : 0;
    gaps_[i] = sides_[i] == 0 ? 0 : gap(i, value, sides_[i]);
  }
  return largest_magnitude(gaps_);
}

// The rows that have a multiplier, and the most violated of the others. As in Lawson and Hanson's method,
// rows wait to enter while others are leaving, which rules out jamming.
bool Projection::choose_working_rows(bool may_grow) {
  working_.clear();
  std::vector<Index> entering;
  bool is_settled = true;
  for (Index i = 0; i < gaps_.size(); ++i) {
    const bool is_open = std::abs(gaps_[i]) > tolerance_;
    if (y_[i] != 0 || is_equality(i)) {
      working_.push_back(i);
      is_settled = is_settled && !is_open;
    } else if (is_open) {
      entering.push_back(i);
    }
  }
  if (!may_grow && !is_settled) return true;
  const auto most = std::min(entering.size(), free_.size() + 1);
  std::ranges::partial_sort(entering, entering.begin() + static_cast<Index>(most), std::ranges::greater(),
                            [&](Index i) { return std::abs(gaps_[i]); });
  working_.insert(working_.end(), entering.begin(), entering.begin() + static_cast<Index>(most));
  std::ranges::sort(working_);
  return most > 0 || !is_settled;
}

void Projection::form_gram() {
  if (working_ == factored_rows_ && free_ == factored_variables_) return;
  factored_rows_ = working_;
  factored_variables_ = free_;
  factored_diagonal_.resize(0);
  const Index count = std::ssize(working_);
  const Index stride = kernels::padded(count);
  gram_.setZero(stride * stride);
  Vector panel = Vector::Zero(kernels::panel_rows * stride);
  for (Index first = 0; first < std::ssize(free_); first += kernels::panel_rows) {
    const Index depth = std::min(kernels::panel_rows, std::ssize(free_) - first);
    for (Index k = 0; k < count; ++k) {
      const double* row = a_.row(working_[k]).data();
      for (Index j = 0; j < depth; ++j) panel[j * stride + k] = row[free_[first + j]];
    }
    add_gram(panel.data(), depth, count, gram_.data());
  }
  for (Index k = 0; k < count; ++k) {
    const double squares = gram_[k * (stride + 1)];
    free_squares_[working_[k]] = squares > least_squares_on_free ? squares : 1;
  }
}

// `positions` picks some of the working rows.
void Projection::factorize(const std::vector<Index>& positions) {
  const Index count = std::ssize(positions);
  Vector diagonal(count);
  for (Index k = 0; k < count; ++k) diagonal[k] = regularization(working_[positions[k]]);
  const bool is_whole = positions.size() == working_.size();
  if (is_whole && factored_diagonal_.size() == count && factored_diagonal_ == diagonal) return;
  factored_diagonal_ = is_whole ? diagonal : Vector();
  const Index stride = kernels::padded(count);
  const Index gram_stride = kernels::padded(std::ssize(working_));
  for (int attempt = 0; attempt < 8; ++attempt, diagonal *= 100) {
    factor_.setZero(stride * stride);
    for (Index k = 0; k < count; ++k) {
      for (Index l = k; l < count; ++l)
        factor_[k * stride + l] = gram_[positions[k] * gram_stride + positions[l]];
      factor_[k * stride + k] += diagonal[k];
    }
    if (cholesky(count, diagonal.minCoeff() / 10, factor_.data())) return;
  }
}

// Newton's step. An entering row that it would give the wrong sign stays out.
void Projection::find_direction() {
  form_gram();
  std::vector<Index> positions(working_.size());
  std::iota(positions.begin(), positions.end(), 0);
  do {
    direction_.setZero();
    const Index count = std::ssize(positions);
    if (count == 0) return;
    factorize(positions);
    Vector step = Vector::Zero(kernels::padded(count));
    for (Index k = 0; k < count; ++k) step[k] = gaps_[working_[positions[k]]];
    kernels::solve_transposed(count, factor_.data(), step.data());
    kernels::solve_upper(count, factor_.data(), step.data());
    for (Index k = 0; k < count; ++k) direction_[working_[positions[k]]] = step[k];
  } while (std::erase_if(positions, [&](Index position) {
             const Index i = working_[position];
             return y_[i] == 0 && !is_equality(i) && direction_[i] * sides_[i] <= 0;
           }) > 0);
}

Projection::Slope Projection::slope_at(double t, double first_slope, double regular_growth) const {
  Slope slope{t * regular_growth, regular_growth};
  for (Index j = 0; j < z_.size(); ++j) {
    const Image image = image_of(*problem_, j, shifted_[j] - t * pull_[j]);
    slope.value -= pull_[j] * (image.z - z_[j]);
    slope.growth += image.is_free ? pull_[j] * pull_[j] : 0;
  }
  slope.value += first_slope;
  return slope;
}

// The dual's slope along the direction rises piecewise linearly. Newton's method finds its root, in a
// bracket.
double Projection::minimize_along(double first_slope, double longest) const {
  constexpr int most_rounds = 60;
  double regular_growth = 0;
  for (const Index i : working_) regular_growth += regularization(i) * direction_[i] * direction_[i];
  double low = 0;
  double high = infinity;
  double t = std::min(1.0, longest);
  for (int round = 0; round < most_rounds; ++round) {
    const Slope slope = slope_at(t, first_slope, regular_growth);
    const double rounding = 1e-6 * first_slope - epsilon * z_.norm() * pull_.norm();
    if (slope.value <= -rounding && (slope.value >= 0.01 * first_slope || t == longest)) return t;
    (slope.value < 0 ? low : high) = t;
    t = std::min(t - slope.value / slope.growth, longest);
    if (t > low && t < high) continue;
    t = low == 0 ? high / 100 : std::sqrt(low) * std::sqrt(high);
    if (t <= low || t >= high || std::isnan(t)) break;
  }
  return low;
}

// A multiplier that reaches zero stays there, and the others go on. Returns true if one did.
bool Projection::follow_direction() {
  pull_.setZero(z_.size());
  add_transposed(a_, a_.rows(), direction_.data(), pull_.data(), threads_);
  double slope = -direction_.dot(gaps_);
  bool any_left = false;
  while (slope < 0) {
    double longest = infinity;
    Index leaving = -1;
    for (const Index i : working_) {
      if (is_equality(i) || direction_[i] * sides_[i] >= 0 || -y_[i] / direction_[i] >= longest) continue;
      longest = std::max(0.0, -y_[i] / direction_[i]);
      leaving = i;
    }
    const double t = minimize_along(slope, longest);
    if (!std::isfinite(t)) break;
    y_ += t * direction_;
    shifted_ -= t * pull_;
    set_z();
    if (t < longest) break;
    any_left = true;
    y_[leaving] = 0;
    pull_ -= direction_[leaving] * a_.row(leaving).transpose();
    direction_[leaving] = 0;
    slope = pull_.dot(-z_);
    for (const Index i : working_) slope -= direction_[i] == 0 ? 0 : direction_[i] * gap(i, 0, sides_[i]);
  }
  return any_left;
}

void Projection::solve(const ProjectionProblem& problem, Vector& multipliers, Vector& z) {
  problem_ = &problem;
  y_.swap(multipliers);
  z_.swap(z);
  start();
  set_z();
  const Index most_rounds = 100 + 5 * std::min(a_.rows(), 2 * a_.cols());
  bool any_left = false;
  double previous = infinity;
  for (Index round = 0; round < most_rounds && a_.rows() > 0; ++round) {
    const double largest = measure_gaps();
    const bool is_rounding = largest <= 100 * tolerance_ && largest > previous / 2 && !any_left;
    if (is_rounding || !std::isfinite(largest) || !choose_working_rows(!any_left)) break;
    previous = largest;
    find_direction();
    const Vector before = y_;
    any_left = follow_direction();
    // Only the proximal term stops y if the rows contradict each other.
    const double move = largest_magnitude(y_ - before);
    if (move == 0 ||
        (problem.softness == nullptr && !any_left &&
         largest_magnitude(free_squares_.cwiseProduct(y_ - before)) * proximal_weight > 0.1 * largest))
      break;
  }
  y_.swap(multipliers);
  z_.swap(z);
}

}  // namespace svrsqp::solver
