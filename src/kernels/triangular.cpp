#include "kernels/triangular.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/triangular.cpp"
#include <hwy/foreach_target.h>  // Before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace svrsqp::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 8>;
using Vec = hn::Vec<Tag>;
constexpr Size lanes = hn::MaxLanes(Tag());
constexpr Size band = 8;                       // Rows that are updated, or solved for, together
constexpr int tile_rows = lanes == 8 ? 8 : 4;  // With three vectors a row, a tile fills the registers

// upper[i + r][j + c] += sign · Σ_k panel[k][i + r] · panel[k][j + c], over one tile.
template <int Width>
HWY_INLINE void update_tile(const double* panel, Size depth, Size stride, Size i, Size j, double sign,
                            double* upper) {
  const Tag d;
  Vec sum[tile_rows][Width];
  for (auto& row : sum) {
    for (Vec& cell : row) cell = hn::Zero(d);
  }
  for (const double* row = panel; row != panel + depth * stride; row += stride) {
    Vec right[Width];
    for (int c = 0; c < Width; ++c) right[c] = hn::LoadU(d, row + j + c * lanes);
    for (int r = 0; r < tile_rows; ++r) {
      const Vec left = hn::Set(d, row[i + r]);
      for (int c = 0; c < Width; ++c) sum[r][c] = hn::MulAdd(left, right[c], sum[r][c]);
    }
  }
  for (int r = 0; r < tile_rows; ++r) {
    for (int c = 0; c < Width; ++c) {
      double* cell = upper + (i + r) * stride + j + c * lanes;
      hn::StoreU(hn::MulAdd(hn::Set(d, sign), sum[r][c], hn::LoadU(d, cell)), d, cell);
    }
  }
}

// The same for the band of rows that starts at `top`, from its diagonal block to the right edge.
void update_band(const double* panel, Size depth, Size stride, Size top, double sign, double* upper) {
  for (Size i = top; i < top + band; i += tile_rows) {
    Size j = top;
    for (; j + 3 * lanes <= stride; j += 3 * lanes) update_tile<3>(panel, depth, stride, i, j, sign, upper);
    for (; j < stride; j += lanes) update_tile<1>(panel, depth, stride, i, j, sign, upper);
  }
}

void add_gram_tiles(const double* panel, Size depth, Size n, double* upper) {
  for (Size top = 0; top < n; top += band) update_band(panel, depth, padded(n), top, 1, upper);
}

// Factorises the first `size` rows of a diagonal block, and gives each pivot's reciprocal.
bool factor_block(double* block, Size size, Size stride, double smallest_pivot, double* reciprocal) {
  for (Size r = 0; r < size; ++r) {
    double* row = block + r * stride;
    if (!(row[r] > smallest_pivot)) return false;
    reciprocal[r] = 1 / std::sqrt(row[r]);
    for (Size c = 0; c < band; ++c) row[c] = c < r ? 0 : row[c] * reciprocal[r];
    for (Size below = r + 1; below < size; ++below) {
      for (Size c = below; c < size; ++c) block[below * stride + c] -= row[below] * row[c];
    }
  }
  return true;
}

// Left-looking: a band takes all its updates at once, with the sums in registers.
bool cholesky_tiles(Size n, double smallest_pivot, double* upper, void (*poll)(double work)) {
  constexpr Size cached_rows = 128;
  const Tag d;
  const Size stride = padded(n);
  for (Size top = 0; top < n; top += band) {
    if (poll != nullptr) poll(static_cast<double>(band * top * (n - top)));
    for (Size k = 0; k < top; k += cached_rows) {
      update_band(upper + k * stride, std::min(cached_rows, top - k), stride, top, -1, upper);
    }
    double* rows = upper + top * stride;
    double reciprocal[band] = {};
    if (!factor_block(rows + top, std::min(band, n - top), stride, smallest_pivot, reciprocal)) return false;
    for (Size j = top + band; j < stride; j += lanes) {
      Vec solved[band];
      for (Size r = 0; r < band; ++r) {
        Vec value = hn::LoadU(d, rows + r * stride + j);
        for (Size k = 0; k < r; ++k)
          value = hn::NegMulAdd(hn::Set(d, rows[k * stride + top + r]), solved[k], value);
        solved[r] = hn::Mul(value, hn::Set(d, reciprocal[r]));
        hn::StoreU(solved[r], d, rows + r * stride + j);
      }
    }
  }
  return true;
}

void solve_transposed_bands(Size n, const double* upper, double* v) {
  const Tag d;
  const Size stride = padded(n);
  for (Size top = 0; top < n; top += band) {
    const double* rows = upper + top * stride;
    const Size size = std::min(band, n - top);
    double solved[band] = {};
    for (Size r = 0; r < size; ++r) {
      double value = v[top + r];
      for (Size k = 0; k < r; ++k) value -= rows[k * stride + top + r] * solved[k];
      v[top + r] = solved[r] = value * (1 / rows[r * stride + top + r]);  // The division is off the chain
    }
    for (Size j = top + band; j < stride; j += lanes) {
      Vec value = hn::LoadU(d, v + j);
      for (Size r = 0; r < band; ++r) {
        value = hn::NegMulAdd(hn::Set(d, solved[r]), hn::LoadU(d, rows + r * stride + j), value);
      }
      hn::StoreU(value, d, v + j);
    }
  }
}

void solve_upper_bands(Size n, const double* upper, double* v) {
  const Tag d;
  const Size stride = padded(n);
  for (Size top = stride - band; top >= 0; top -= band) {
    const double* rows = upper + top * stride;
    Vec known[band];
    for (Vec& sum : known) sum = hn::Zero(d);
    for (Size j = top + band; j < stride; j += lanes) {
      const Vec solved = hn::LoadU(d, v + j);
      for (Size r = 0; r < band; ++r)
        known[r] = hn::MulAdd(hn::LoadU(d, rows + r * stride + j), solved, known[r]);
    }
    const Size size = std::min(band, n - top);
    for (Size r = size - 1; r >= 0; --r) {
      double value = v[top + r] - hn::GetLane(hn::SumOfLanes(d, known[r]));
      for (Size c = size - 1; c > r; --c) value -= rows[r * stride + top + c] * v[top + c];
      v[top + r] = value * (1 / rows[r * stride + top + r]);
    }
  }
}

}  // namespace svrsqp::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace svrsqp::kernels {

HWY_EXPORT(add_gram_tiles);
HWY_EXPORT(cholesky_tiles);
HWY_EXPORT(solve_transposed_bands);
HWY_EXPORT(solve_upper_bands);

void add_gram(const double* panel, Size depth, Size n, double* upper) {
  HWY_DYNAMIC_DISPATCH(add_gram_tiles)(panel, depth, n, upper);
}

bool cholesky(Size n, double smallest_pivot, double* upper, void (*poll)(double work)) {
  return HWY_DYNAMIC_DISPATCH(cholesky_tiles)(n, smallest_pivot, upper, poll);
}

void solve_transposed(Size n, const double* upper, double* v) {
  HWY_DYNAMIC_DISPATCH(solve_transposed_bands)(n, upper, v);
}

void solve_upper(Size n, const double* upper, double* v) {
  HWY_DYNAMIC_DISPATCH(solve_upper_bands)(n, upper, v);
}

}  // namespace svrsqp::kernels
#endif
