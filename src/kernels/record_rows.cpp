#include <algorithm>
#include <cstring>
#include <type_traits>

#include "kernels/cells.hpp"
#include "kernels/layouts.hpp"

// Rows as records of numbers and symbols. A block's records stay in the first-level cache while they are
// swept a few fields at a time, so that each number's factor or sum lives in a register.
namespace svrsqp::kernels {
namespace {

constexpr Size most_records = 256;
constexpr Size most_fields = 4;

Size symbol_at(const double* symbols, Size position) {
  std::uint16_t symbol = 0;
  std::memcpy(&symbol, reinterpret_cast<const char*>(symbols) + position * sizeof(symbol), sizeof(symbol));
  return symbol;
}

// Calls visit(first, count) on runs of up to `most_fields`, with the count as a constant.
template <class Visit>
void for_each_run(Size fields, const Visit& visit) {
  for (Size first = 0; first < fields; first += most_fields) {
    switch (fields - first) {
      case 1:
        visit(first, std::integral_constant<int, 1>());
        break;
      case 2:
        visit(first, std::integral_constant<int, 2>());
        break;
      case 3:
        visit(first, std::integral_constant<int, 3>());
        break;
      default:
        visit(first, std::integral_constant<int, most_fields>());
    }
  }
}

// Listed records are scattered, so all are asked for before the first is read.
void find_records(const Records& table, const Selection& block, bool fetch, const double** records) {
  for (Size k = 0; k < block.count; ++k) records[k] = table.values + block.row(k) * table.stride;
  for (Size k = 0; fetch && block.list != nullptr && k < block.count; ++k) {
    __builtin_prefetch(records[k]);
    __builtin_prefetch(records[k] + table.stride - 1);
  }
}

template <class Cell>
void multiply_block(const Rows& matrix, const Selection& block, const double* x, Cell* sums) {
  const Records& table = matrix.records;
  const double* records[most_records];
  find_records(table, block, true, records);
  const Size rows = block.count;
  const Size numbers = table.numbers;
  std::fill_n(sums, rows, Cell{});
  for_each_run(numbers, [&](Size first, auto count) {
    double centres[count.value];
    for (int j = 0; j < count; ++j) centres[j] = matrix.centre(table.number_columns[first + j]);
    Cell factors[count.value];
    for (int j = 0; j < count; ++j) factors[j] = load<Cell>(x, table.number_columns[first + j]);
    for (Size k = 0; k < rows; ++k) {
      Cell sum = sums[k];
      for (int j = 0; j < count; ++j) sum += factors[j] * powers<Cell>(records[k][first + j] - centres[j]);
      sums[k] = sum;
    }
  });
  for_each_run(table.symbols, [&](Size first, auto count) {
    for (Size k = 0; k < rows; ++k) {
      Cell sum = sums[k];
      for (int j = 0; j < count; ++j) sum += load<Cell>(x, symbol_at(records[k] + numbers, first + j));
      sums[k] = sum;
    }
  });
}

// A pass multiplies a block and then accumulates it, which leaves memory free to fetch the next.
template <class Cell>
void accumulate_block(const Rows& matrix, const Selection& block, const Cell* factors, double* sum) {
  const Records& table = matrix.records;
  const double* records[most_records];
  find_records(table, block, false, records);
  const Size rows = block.count;
  const Size numbers = table.numbers;
  const Size ahead = block.list == nullptr && block.upcoming >= rows ? rows * table.stride : 0;
  for_each_run(numbers, [&](Size first, auto count) {
    double centres[count.value];
    for (int j = 0; j < count; ++j) centres[j] = matrix.centre(table.number_columns[first + j]);
    Cell sums[count.value] = {};
    for (Size k = 0; k < rows; ++k) {
      __builtin_prefetch(records[k] + ahead + first, 0, 2);
      for (int j = 0; j < count; ++j)
        sums[j] += factors[k] * powers<Cell>(records[k][first + j] - centres[j]);
    }
    for (int j = 0; j < count; ++j) add_to(sum, table.number_columns[first + j], sums[j]);
  });
  for_each_run(table.symbols, [&](Size first, auto count) {
    for (Size k = 0; k < rows; ++k) {
      const Cell factor = factors[k];
      const double* symbols = records[k] + numbers;
      for (int j = 0; j < count; ++j) add_to(sum, symbol_at(symbols, first + j), factor);
    }
  });
}

Selection block_of(const Selection& selection, Size done) {
  const Size count = std::min(most_records, selection.count - done);
  return {selection.first + done, count, selection.list, selection.upcoming + selection.count - done - count};
}

}  // namespace

void record_multiply(const Rows& rows, const Selection& selection, const double* x, double* products,
                     double* square_products) {
  for (Size done = 0; done < selection.count; done += most_records) {
    const Selection block = block_of(selection, done);
    if (square_products == nullptr) {
      multiply_block(rows, block, x, products + done);
      continue;
    }
    Pair sums[most_records];
    multiply_block(rows, block, x, sums);
    for (Size k = 0; k < block.count; ++k) {
      products[done + k] = sums[k][0];
      square_products[done + k] = sums[k][1];
    }
  }
}

void record_accumulate(const Rows& rows, const Selection& selection, const double* factors,
                       const double* square_factors, double* sum) {
  for (Size done = 0; done < selection.count; done += most_records) {
    const Selection block = block_of(selection, done);
    if (square_factors == nullptr) {
      accumulate_block(rows, block, factors + done, sum);
      continue;
    }
    Pair pairs[most_records];
    for (Size k = 0; k < block.count; ++k) pairs[k] = Pair{factors[done + k], square_factors[done + k]};
    accumulate_block(rows, block, pairs, sum);
  }
}

}  // namespace svrsqp::kernels
