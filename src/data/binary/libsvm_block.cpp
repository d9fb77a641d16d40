#include "data/binary/libsvm_block.hpp"

#include <algorithm>

#include "data/value_scans.hpp"

namespace svrsqp::data {

LibsvmBlock::LibsvmBlock(BlockReader& reader, const BinaryFile& file, std::size_t block, bool with_entries) {
  reader.read(file, block, {true, true, with_entries, with_entries, with_entries});
  labels_ = items_in<double>(reader.segment(labels));
  require_form(std::ssize(labels_) == reader.rows(), "the labels do not match the rows");
  if (!with_entries) return;
  ends_ = items_in<std::int32_t>(reader.segment(ends));
  require_form(ends_.size() == labels_.size(), "the entries do not match the rows");
  indices_ = reader.segment(indices);
  values_ = items_in<double>(reader.segment(values));
  const Index entries = ends_.back();
  if (entries > 0) width_ = std::ssize(indices_) / entries;
  require_form((width_ == 1 || width_ == 2 || width_ == 4) && width_ * entries == std::ssize(indices_) &&
                   (values_.size() == 1 || std::ssize(values_) == entries),
               "the indices do not match the values");
}

void LibsvmBlock::validate(const IndexRange& range) const {
  require_form(ends_.front() >= 0 && std::ranges::is_sorted(ends_), "the rows are out of order");
  require_form(are_finite(labels_) && are_finite(values_) && count_nonzeros(values_) == std::ssize(values_),
               "a number is out of range");
  bool is_sound = true;
  Index previous = -1;  // Its row and index as one number, which must rise
  for_each_entry(0, std::ssize(labels_), [&](Index row, Index index, double /*value*/) {
    const Index position = (row << 32) + index;
    is_sound = is_sound && index >= range.first && index <= range.largest && position > previous;
    previous = position;
  });
  require_form(is_sound, "an index is out of range or order");
}

void LibsvmBlockBuilder::add_row(std::int64_t line, double label, std::span<const Entry> entries) {
  origins_.add_rows(line);
  labels_.push_back(label);
  for (const auto& [column, value] : entries) {
    if (value == 0) continue;
    indices_.push_back(column + 1);
    values_.push_back(value);
  }
  ends_.push_back(static_cast<std::int32_t>(indices_.size()));
}

bool LibsvmBlockBuilder::is_full(Index columns) const {
  return std::ssize(indices_) + (8 * origins_.rows()) >= std::clamp<Index>(4 * columns, 1 << 19, 1 << 23);
}

void LibsvmBlockBuilder::flush(BinaryWriter& writer, std::size_t source) {
  if (labels_.empty()) return;
  Uniformity uniformity;
  uniformity.add(values_);
  if (uniformity.holds && !values_.empty()) values_.resize(1);
  writer.start_block(origins_, source);
  writer.add_numbers(labels_);
  writer.add_integers(ends_, sizeof(std::int32_t));
  writer.add_integers(indices_, width_for(indices_.empty() ? 0 : std::ranges::max(indices_)));
  writer.add_numbers(values_);
  writer.end_block();
  origins_ = {};
  labels_.clear();
  ends_.clear();
  indices_.clear();
  values_.clear();
}

}  // namespace svrsqp::data
