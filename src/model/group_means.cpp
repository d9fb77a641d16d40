#include "model/group_means.hpp"

#include <algorithm>
#include <utility>

#include "distributed/sums.hpp"

namespace svrsqp::model {

Vector group_shares(const Terms& terms, const std::vector<expression::Group>& groups) {
  const Index count = std::ssize(groups);
  Vector sums;
  distributed::add_up(terms.ranks(), sums, count, [&] {
    Index first = 0;
    terms.for_each_response([&](const Responses& rows) {
      for (Index k = 0; k < count; ++k) {
        const expression::Members members = groups[k].members(first, rows.targets.size());
        const auto ones =
            Eigen::VectorX<std::uint8_t>::Map(members.data(), std::ssize(members)).cast<double>();
        sums[k] += rows.weights.size() > 0 ? ones.dot(rows.weights) : ones.sum();
      }
      first += rows.targets.size();
    });
  });
  return sums.head(count) / static_cast<double>(terms.data().rows());
}

GroupMeans::GroupMeans(const Piece& piece, const std::vector<expression::Group>& groups, Vector shares)
    : objective_(piece.objective), shares_(std::move(shares)) {
  for (const expression::Group& group : groups) {
    groups_.push_back(piece.rows.empty() ? group.members(piece.first, objective_.terms())
                                         : group.members(piece.rows));
  }
}

double GroupMeans::combine(Index row, const Vector& factors) const {
  double sum = 0;
  for (Index k = 0; k < count(); ++k) sum += groups_[k][row] * factors[k] / shares_[k];
  return objective_.weights().size() > 0 ? objective_.weights()[row] * sum : sum;
}

void GroupMeans::start(Index rows, int parts) {
  rows_ = &objective_.design().quickest_rows(rows);
  parts_ = parts;
  sums_.resize(std::max<std::size_t>(sums_.size(), parts * count()));
  for (Sums& sums : std::span(sums_).first(parts * count())) {
    sums.u = sums.v = 0;
    sums.rows.setZero(rows_->columns);
  }
}

// Each group lists its own rows of the block, so groups that do not overlap cost one product between them.
void GroupMeans::add(int part, const kernels::Selection& block, const BlockValues& u, const BlockValues& v) {
  const Vector& weights = objective_.weights();
  std::array<Index, kernels::block_rows> listed;
  BlockValues own_u;
  BlockValues own_v;
  for (Index k = 0; k < count(); ++k) {
    const std::uint8_t* members = groups_[k].data();
    Index size = 0;
    for (Index i = 0; i < block.count; ++i) {  // A row that is no member is overwritten, with no branch
      const Index row = block.row(i);
      listed[size] = row;
      own_u[size] = u[i];
      own_v[size] = v[i];
      size += members[row];
    }
    if (size == 0) continue;
    for (Index i = 0; weights.size() > 0 && i < size; ++i) {
      own_u[i] *= weights[listed[i]];
      own_v[i] *= weights[listed[i]];
    }
    Sums& sums = sums_[part * count() + k];
    sums.u += Vector::Map(own_u.data(), size).sum();
    sums.v += Vector::Map(own_v.data(), size).sum();
    const kernels::Selection own =
        size == block.count ? block : kernels::Selection{.count = size, .list = listed.data()};
    kernels::accumulate(*rows_, own, own_v.data(), sums.rows.data());
  }
}

void GroupMeans::finish(double factor, Vector& totals) {
  const Design& design = objective_.design();
  const Index n = design.columns();
  auto table = Matrix::Map(totals.data(), count(), 1 + objective_.dimension());
  for (Index k = 0; k < count(); ++k) {
    Sums& total = sums_[k];
    for (int part = 1; part < parts_; ++part) {
      const Sums& sums = sums_[part * count() + k];
      total.u += sums.u;
      total.v += sums.v;
      total.rows += sums.rows;
    }
    if (rows_ != &design.rows()) design.fold(total.rows.data(), 1);
    const double scale = factor / shares_[k];
    table(k, 0) += scale * static_cast<double>(total.u);
    table.row(k).segment(1, n) += scale * total.rows.head(n).transpose();
    if (objective_.dimension() > n) table(k, 1 + n) += scale * static_cast<double>(total.v);
  }
}

}  // namespace svrsqp::model
