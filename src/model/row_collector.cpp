#include "model/row_collector.hpp"

#include <utility>

namespace svrsqp::model {
namespace {

constexpr double dense_entry_bytes = 8;
constexpr double sparse_entry_bytes = 12;

bool is_smaller_dense(const Dataset& data) {
  return dense_entry_bytes * static_cast<double>(data.columns()) <=
         sparse_entry_bytes * entries_per_row(data);
}

}  // namespace

RowCollector::RowCollector(std::span<const Index> rows, const Dataset& data)
    : rows_(rows), sparse_{.columns = data.columns()}, targets_(std::ssize(rows)) {
  if (is_smaller_dense(data)) {
    dense_.resize(std::ssize(rows), data.columns());
    return;
  }
  // Room that is never written costs nothing, while growing would hold the rows twice.
  const auto room = static_cast<std::size_t>(1.5 * entries_per_row(data) * static_cast<double>(rows.size()));
  sparse_.starts.reserve(rows.size() + 1);
  sparse_.indices.reserve(room);
  sparse_.values.reserve(room);
}

double RowCollector::bytes_per_row(const Dataset& data) {
  constexpr double beside_features = 160;  // Its number, target, weight, slope, scores and places in batches
  return beside_features + (is_smaller_dense(data) ? dense_entry_bytes * static_cast<double>(data.columns())
                                                   : sparse_entry_bytes * entries_per_row(data));
}

void RowCollector::take_from(const Piece& piece) {
  const LinearObjective& source = piece.objective;
  if (source.weights().size() > 0) weights_.resize(targets_.size());
  if (source.offsets().size() > 0) offsets_.resize(targets_.size());
  for (; taken_ < targets_.size() && rows_[taken_] < piece.first + source.terms(); ++taken_) {
    const Index row = rows_[taken_] - piece.first;
    copy_features(source.design(), row);
    targets_[taken_] = source.targets()[row];
    if (weights_.size() > 0) weights_[taken_] = source.weights()[row];
    if (offsets_.size() > 0) offsets_[taken_] = source.offsets()[row];
  }
}

void RowCollector::copy_features(const Design& design, Index row) {
  if (dense_.size() > 0) {
    dense_.row(taken_).setZero();
    design.for_each_entry(row, [&](Index j, double value) { dense_(taken_, j) = value; });
    return;
  }
  design.for_each_entry(row, [&](Index j, double value) {
    if (value == 0) return;
    sparse_.indices.push_back(static_cast<std::int32_t>(j));
    sparse_.values.push_back(value);
  });
  sparse_.starts.push_back(std::ssize(sparse_.indices));
}

Dataset RowCollector::finish() {
  DatasetExtras extras{.offsets = std::move(offsets_)};
  if (dense_.size() > 0) return {std::move(dense_), std::move(targets_), {}, std::move(extras)};
  return {std::move(sparse_), std::move(targets_), {}, std::move(extras)};
}

}  // namespace svrsqp::model
