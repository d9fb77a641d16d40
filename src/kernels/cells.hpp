#pragma once

#include <cstring>
#include <type_traits>

#include "kernels/rows.hpp"

// Lets one loop serve a single vector and an interleaved pair of them.
namespace svrsqp::kernels {

using Pair = double __attribute__((vector_size(16)));

template <class Cell>
inline constexpr Size width_of = std::is_same_v<Cell, double> ? 1 : 2;

// What one entry meets: a number of x, or a number of each vector of a pair.
template <class Cell>
Cell load(const double* cells, Size column) {
  Cell cell;
  std::memcpy(&cell, cells + column * width_of<Cell>, sizeof(Cell));
  return cell;
}

template <class Cell>
void add_to(double* cells, Size column, Cell term) {
  const Cell sum = load<Cell>(cells, column) + term;
  std::memcpy(cells + column * width_of<Cell>, &sum, sizeof(Cell));
}

// a, or (a, a²).
template <class Cell>
Cell powers(double a) {
  if constexpr (std::is_same_v<Cell, double>) {
    return a;
  } else {
    return Pair{a, a * a};
  }
}

}  // namespace svrsqp::kernels
