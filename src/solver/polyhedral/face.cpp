#include "solver/polyhedral/face.hpp"

namespace svrsqp::solver {

void FaceSpace::update(const Face& face, const Matrix& a, Index matrix_version, int threads) {
  bool is_same = matrix_version == matrix_version_;
  const auto refresh = [&](std::vector<Index>& list, Index count, const auto& belongs) {
    work_.clear();
    for (Index k = 0; k < count; ++k) {
      if (belongs(k)) work_.push_back(k);
    }
    is_same = is_same && work_ == list;
    list.swap(work_);
  };
  refresh(free_, a.cols(), [&](Index j) { return face.box.lower[j] < face.box.upper[j]; });
  refresh(held_, a.rows(), [&](Index i) { return face.sides[i] != 0; });
  if (is_same) return;
  matrix_version_ = matrix_version;
  ++version_;
  Matrix packed(std::ssize(held_), std::ssize(free_));
  for (Index k = 0; k < packed.rows(); ++k) {
    for (Index j = 0; j < packed.cols(); ++j) packed(k, j) = a(held_[k], free_[j]);
  }
  rows_ = std::make_unique<RowSpace>(packed.rows(), packed.cols(), threads);
  rows_->factorize(packed);
}

void FaceSpace::pack(const Vector& whole, Vector& packed) const {
  packed.resize(std::ssize(free_));
  for (Index j = 0; j < packed.size(); ++j) packed[j] = whole[free_[j]];
}

void FaceSpace::unpack(const Vector& packed, Index dimension, Vector& whole) const {
  whole.setZero(dimension);
  for (Index j = 0; j < packed.size(); ++j) whole[free_[j]] = packed[j];
}

void FaceSpace::set_normal_part(const Vector& normal, Vector& packed) const {
  Vector change = Vector::Zero(rows_->capacity());
  rows_->project(packed, change);
  change = normal - change;
  rows_->expand(change, packed);
}

}  // namespace svrsqp::solver
