#include <algorithm>
#include <cstring>
#include <type_traits>
#include <utility>

#include "kernels/layouts.hpp"

// Rows in chunks of four codes. Their lengths would defeat the branch predictor, so every loop here runs over
// chunks, and each chunk names the slot of its row.
namespace svrsqp::kernels {
namespace {

using Pair = double __attribute__((vector_size(16)));

constexpr Size slots = 256;
constexpr Size chunk = 4;

// A code is twice its column.
template <class Cell, class Number>
auto& cell_at(Number* cells, std::uint16_t code) {
  using Byte = std::conditional_t<std::is_const_v<Number>, const char, char>;
  using Result = std::conditional_t<std::is_const_v<Number>, const Cell, Cell>;
  return *reinterpret_cast<Result*>(reinterpret_cast<Byte*>(cells) + std::size_t{code} * (sizeof(Cell) / 2));
}

// Calls visit(codes, owners, chunks) on the chunks of up to `slots` rows. Position k has slot (first_slot +
// k) % slots. Listed rows are first copied together, a fixed length at a time.
template <class Visit>
void for_each_run(const Rows& rows, const Selection& block, const Visit& visit) {
  if (block.list == nullptr) {
    const std::int64_t first = rows.starts[block.first];
    return visit(rows.codes + chunk * first, rows.owners + first,
                 rows.starts[block.first + block.count] - first);
  }
  constexpr Size stride = 8;
  constexpr Size capacity = 1024;
  std::uint16_t codes[chunk * (capacity + stride)];
  std::uint8_t owners[capacity + stride];
  Size filled = 0;
  for (Size k = 0; k < block.count; ++k) {
    const Size row = block.list[block.first + k];
    const std::int64_t end = rows.starts[row + 1];
    std::int64_t next = rows.starts[row];
    do {
      std::memcpy(codes + chunk * filled, rows.codes + chunk * next, sizeof(codes[0]) * chunk * stride);
      std::memset(owners + filled, static_cast<int>(k), stride);
      filled += std::min(stride, end - next);
      if (filled > capacity) visit(codes, owners, std::exchange(filled, 0));
    } while ((next += stride) < end);
  }
  visit(codes, owners, filled);
}

Size first_slot(const Selection& block) { return block.list == nullptr ? block.first % slots : 0; }

// Slots are held twice over, so that a block's positions are contiguous wherever it starts.
template <class Cell>
void multiply_block(const Rows& rows, const Selection& block, const double* x, double* products,
                    double* square_products) {
  Cell sums[2 * slots];
  const Size first = first_slot(block);
  const Size wrapped = std::max<Size>(0, first + block.count - slots);
  std::fill_n(sums + first, block.count - wrapped, Cell{});
  std::fill_n(sums, wrapped, Cell{});
  for_each_run(rows, block, [&](const std::uint16_t* codes, const std::uint8_t* owners, Size chunks) {
    for (Size c = 0; c < chunks; ++c, codes += chunk) {
      sums[owners[c]] += cell_at<Cell>(x, codes[0]) + cell_at<Cell>(x, codes[1]) +
                         cell_at<Cell>(x, codes[2]) + cell_at<Cell>(x, codes[3]);
    }
  });
  std::copy_n(sums, wrapped, sums + slots);
  const double value = rows.pattern_value;
  for (Size k = 0; k < block.count; ++k) {
    if constexpr (sizeof(Cell) == sizeof(double)) {
      products[k] = value * sums[first + k];
    } else {
      const Pair scaled = Pair{value, value * value} * sums[first + k];
      products[k] = scaled[0];
      square_products[k] = scaled[1];
    }
  }
}

template <class Cell>
void accumulate_block(const Rows& rows, const Selection& block, const double* factors,
                      const double* square_factors, double* sum) {
  Cell terms[2 * slots];
  const Size first = first_slot(block);
  const double value = rows.pattern_value;
  for (Size k = 0; k < block.count; ++k) {
    if constexpr (sizeof(Cell) == sizeof(double)) {
      terms[first + k] = value * factors[k];
    } else {
      terms[first + k] = Pair{value, value * value} * Pair{factors[k], square_factors[k]};
    }
  }
  std::copy_n(terms + slots, std::max<Size>(0, first + block.count - slots), terms);
  for_each_run(rows, block, [&](const std::uint16_t* codes, const std::uint8_t* owners, Size chunks) {
    for (Size c = 0; c < chunks; ++c, codes += chunk) {
      const Cell term = terms[owners[c]];
      for (Size k = 0; k < chunk; ++k) cell_at<Cell>(sum, codes[k]) += term;
    }
  });
}

Selection block_of(const Selection& selection, Size done) {
  return {selection.first + done, std::min(slots, selection.count - done), selection.list};
}

}  // namespace

void chunked_multiply(const Rows& rows, const Selection& selection, const double* x, double* products,
                      double* square_products) {
  for (Size done = 0; done < selection.count; done += slots) {
    if (square_products == nullptr) {
      multiply_block<double>(rows, block_of(selection, done), x, products + done, nullptr);
    } else {
      multiply_block<Pair>(rows, block_of(selection, done), x, products + done, square_products + done);
    }
  }
}

void chunked_accumulate(const Rows& rows, const Selection& selection, const double* factors,
                        const double* square_factors, double* sum) {
  for (Size done = 0; done < selection.count; done += slots) {
    if (square_factors == nullptr) {
      accumulate_block<double>(rows, block_of(selection, done), factors + done, nullptr, sum);
    } else {
      accumulate_block<Pair>(rows, block_of(selection, done), factors + done, square_factors + done, sum);
    }
  }
}

}  // namespace svrsqp::kernels
