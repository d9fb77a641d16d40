#include "solver/automatic/dense_system.hpp"

#include "solver/automatic/dense_kkt.hpp"
#include "solver/dense_products.hpp"
#include "solver/polyhedral/active_set.hpp"

namespace svrsqp::solver {
namespace {

class DenseEqualities final : public DenseSystem {
 public:
  explicit DenseEqualities(const Frame& frame)
      : kkt_(frame.point.x.size(), frame.constraints.count()), normal_(frame.rows().capacity()) {}

  bool factorize(const Frame& frame, const Matrix& hessian, const Vector& unit,
                 const Vector& shift) override {
    return kkt_.factorize(hessian, unit, shift, frame.rows());
  }

  bool factorize_root(const Frame& frame, Matrix root) override {
    return kkt_.factorize_root(std::move(root), frame.rows());
  }

  void solve(const Frame& frame, Plan& plan) override {
    plan.curvature = kkt_.solve(frame.rows(), frame.reduced_gradient, plan.normal.coordinates, plan.step);
  }

  double squared_decrement(const Frame& frame) override {
    normal_.setZero();
    return kkt_.solve(frame.rows(), frame.reduced_gradient, normal_, work_);
  }

  std::optional<double> refine(const Frame& frame, const Estimate& estimate, Vector& step) override {
    normal_.setZero();
    if (estimate.residuals != nullptr) frame.rows().solve(*estimate.residuals, normal_);
    normal_ = -normal_;
    if (!(normal_.norm() <= estimate.reach)) return std::nullopt;
    work_ = estimate.share * estimate.gradient;
    return kkt_.solve(frame.rows(), work_, normal_, step);
  }

 private:
  DenseKkt kkt_;
  Vector normal_;
  Vector work_;
};

// Each face gets the factors of its own block of H, so fixed variables cost nothing.
class DenseFaces final : public FaceModel {
 public:
  bool take(const Matrix& hessian, const Vector& unit, const Vector& shift) {
    const Index n = unit.size();
    hessian_.resize(n, n);
    for (Index j = 0; j < n; ++j) {
      for (Index k = j; k < n; ++k) hessian_(k, j) = hessian_(j, k) = unit[j] * hessian(j, k) * unit[k];
    }
    hessian_.diagonal() = DenseKkt::without_zeros(hessian_.diagonal() + shift);
    root_.resize(0, 0);
    space_version_ = -1;
    return all_finite(hessian_.data(), hessian_.size());
  }

  bool take_root(Matrix root) {
    root_ = std::move(root);
    space_version_ = -1;
    return all_finite(root_.data(), root_.size());
  }

  bool prepare(const FaceSpace& space) override {
    if (space.version() == space_version_) return true;
    kkt_ = std::make_unique<DenseKkt>(std::ssize(space.free()), std::ssize(space.held()));
    const bool done = root_.size() > 0 ? kkt_->factorize_root(root_(Eigen::all, space.free()), space.rows())
                                       : factorize_block(space);
    space_version_ = done ? space.version() : -1;
    return done;
  }

  double solve(const FaceSpace& space, const Vector& gradient, const Vector& normal, Vector& step) override {
    return kkt_->solve(space.rows(), gradient, normal, step);
  }

  bool multiply(const Vector& v, Vector& product) override {
    product.setZero(v.size());
    if (root_.size() == 0) {
      solver::multiply(hessian_, v.size(), v.data(), product.data());
      return true;
    }
    Vector image(v.size());
    solver::multiply(root_, v.size(), v.data(), image.data());
    add_transposed(root_, v.size(), image.data(), product.data());
    return true;
  }

 private:
  bool factorize_block(const FaceSpace& space) {
    const std::vector<Index>& free = space.free();
    const Index n = std::ssize(free);
    block_.resize(n, n);
    for (Index j = 0; j < n; ++j) {
      for (Index k = j; k < n; ++k) block_(j, k) = hessian_(free[j], free[k]);
    }
    if (!kkt_->factorize(block_, Vector::Ones(n), Vector::Zero(n), space.rows())) return false;
    hessian_.diagonal().array() += kkt_->convexity_added();
    return true;
  }

  Matrix hessian_;
  Matrix root_;  // Unless it is empty, it stands for H
  Matrix block_;
  std::unique_ptr<DenseKkt> kkt_;
  Index space_version_ = -1;
};

class DenseProgram final : public DenseSystem {
 public:
  bool factorize(const Frame& /*frame*/, const Matrix& hessian, const Vector& unit,
                 const Vector& shift) override {
    return faces_.take(hessian, unit, shift);
  }

  bool factorize_root(const Frame& /*frame*/, Matrix root) override {
    return faces_.take_root(std::move(root));
  }

  void solve(const Frame& frame, Plan& plan) override { method_.solve(frame, plan); }
  double squared_decrement(const Frame& frame) override { return method_.squared_decrement(frame); }

  std::optional<double> refine(const Frame& frame, const Estimate& estimate, Vector& step) override {
    return method_.refine(frame, estimate.x, estimate.gradient, estimate.share, estimate.residuals,
                          estimate.reach, step);
  }

 private:
  DenseFaces faces_;
  ActiveSet method_{faces_};
};

}  // namespace

std::unique_ptr<DenseSystem> make_dense_system(const Frame& frame) {
  if (frame.is_polyhedral()) return std::make_unique<DenseProgram>();
  return std::make_unique<DenseEqualities>(frame);
}

}  // namespace svrsqp::solver
