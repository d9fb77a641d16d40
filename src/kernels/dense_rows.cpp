#include <algorithm>

#include "kernels/layouts.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/dense_rows.cpp"
#include <hwy/foreach_target.h>  // Before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace svrsqp::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Rows are taken four at a time, to share each load of x or of the sum. A row's last, partial vector is
// loaded so that it ends with the row, and the lanes that it shares with the one before are masked out.
constexpr int group_size = 4;

// A pass multiplies a block of rows and then accumulates it. Each phase fetches half of the next block, two
// rows for every four that it works on, so that memory is never idle.
enum class Phase { multiply, accumulate };

// The rows at positions k, …, k + Count − 1, and those to fetch meanwhile.
template <int Count, bool Centred>
struct Group {
  const double* centres;
  const double* row[Count];
  const double* later[2];

  HWY_INLINE Group(const Rows& rows, const Selection& selection, Size k, Phase phase)
      : centres(rows.centres) {
    const Size stride = rows.columns + rows.gap;
    const Size offset = (k + (phase == Phase::multiply ? 0 : selection.count)) / 2;
    const bool fetches = offset + 2 <= selection.upcoming;
    const Size ahead = fetches ? selection.count + offset : k;
    if (selection.list == nullptr) {
      for (int r = 0; r < Count; ++r) row[r] = rows.values + (selection.first + k + r) * stride;
      later[0] = rows.values + (selection.first + ahead) * stride;
      later[1] = later[0] + (fetches ? stride : 0);
      return;
    }
    const Size* listed = selection.list + selection.first;
    for (int r = 0; r < Count; ++r) row[r] = rows.values + listed[k + r] * stride;
    later[0] = rows.values + listed[ahead] * stride;
    later[1] = rows.values + listed[ahead + (fetches ? 1 : 0)] * stride;
  }

  template <class D>
  HWY_INLINE hn::Vec<D> load(D d, int r, Size column) const {
    const auto values = hn::LoadU(d, row[r] + column);
    return Centred ? hn::Sub(values, hn::LoadU(d, centres + column)) : values;
  }

  HWY_INLINE void prefetch(Size column) const {
    __builtin_prefetch(later[0] + column, 0, 2);
    __builtin_prefetch(later[1] + column, 0, 2);
  }
};

#if HWY_TARGET != HWY_SCALAR
template <class D>
HWY_INLINE auto add_halves(D /*tag*/, hn::Vec<D> v) {
  if constexpr (hn::MaxLanes(D()) == 2) {
    return v;
  } else {
    const hn::Half<D> half;
    return add_halves(half, hn::Add(hn::LowerHalf(half, v), hn::UpperHalf(half, v)));
  }
}
#endif

// Sums the lanes of two vectors for the price of one: interleaved, they halve together.
template <class D>
HWY_INLINE void store_sums([[maybe_unused]] D d, hn::Vec<D> first, hn::Vec<D> second, double* first_sum,
                           double* second_sum) {
  if constexpr (hn::MaxLanes(D()) == 1) {
    *first_sum = hn::GetLane(first);
    *second_sum = hn::GetLane(second);
  } else {
#if HWY_TARGET != HWY_SCALAR
    const auto both =
        add_halves(d, hn::Add(hn::InterleaveLower(d, first, second), hn::InterleaveUpper(d, first, second)));
    *first_sum = hn::GetLane(both);
    *second_sum = hn::GetLane(hn::Shuffle01(both));
#endif
  }
}

template <bool Squares, int Count, bool Centred, class D>
HWY_INLINE void multiply_group(D d, const Group<Count, Centred>& group, Size n, const double* x,
                               double* products, double* square_products) {
  const auto lanes = static_cast<Size>(hn::Lanes(d));
  const Size tail = n - lanes;
  const auto shared = hn::FirstN(d, (lanes - n % lanes) % lanes);
  hn::Vec<D> plain[Count];
  hn::Vec<D> squared[Count];
  for (int r = 0; r < Count; ++r) {
    const auto a = hn::IfThenZeroElse(shared, group.load(d, r, tail));
    plain[r] = hn::Mul(a, hn::LoadU(d, x + tail));
    if constexpr (Squares) squared[r] = hn::Mul(hn::Mul(a, a), hn::LoadU(d, x + n + tail));
  }
  for (Size j = 0; j < tail; j += lanes) {
    group.prefetch(j);
    const auto u = hn::LoadU(d, x + j);
    for (int r = 0; r < Count; ++r) {
      const auto a = group.load(d, r, j);
      plain[r] = hn::MulAdd(a, u, plain[r]);
      if constexpr (Squares) squared[r] = hn::MulAdd(hn::Mul(a, a), hn::LoadU(d, x + n + j), squared[r]);
    }
  }
  group.prefetch(tail);
  group.prefetch(n - 1);
  if constexpr (Squares) {
    for (int r = 0; r < Count; ++r) store_sums(d, plain[r], squared[r], products + r, square_products + r);
  } else if constexpr (Count == 1) {
    products[0] = hn::GetLane(hn::SumOfLanes(d, plain[0]));
  } else {
    for (int r = 0; r < Count; r += 2) store_sums(d, plain[r], plain[r + 1], products + r, products + r + 1);
  }
}

// The views are copied, or each vector store would make the compiler load them again.
template <bool Squares, bool Centred, class D>
void multiply_rows(D d, const Rows rows, const Selection selection, const double* x, double* products,
                   double* square_products) {
  Size k = 0;
  for (; k + group_size <= selection.count; k += group_size) {
    multiply_group<Squares>(d, Group<group_size, Centred>(rows, selection, k, Phase::multiply), rows.columns,
                            x, products + k, Squares ? square_products + k : nullptr);
  }
  for (; k < selection.count; ++k) {
    multiply_group<Squares>(d, Group<1, Centred>(rows, selection, k, Phase::multiply), rows.columns, x,
                            products + k, Squares ? square_products + k : nullptr);
  }
}

// Adds the group's terms at columns j, …, j + lanes − 1.
template <bool Squares, int Count, bool Centred, class D, class V>
HWY_INLINE void add_terms(D d, const Group<Count, Centred>& group, const V* factor, const V* square_factor,
                          Size j, V& plain, V& squared) {
  for (int r = 0; r < Count; ++r) {
    const V a = group.load(d, r, j);
    plain = hn::MulAdd(factor[r], a, plain);
    if constexpr (Squares) squared = hn::MulAdd(hn::Mul(square_factor[r], a), a, squared);
  }
}

// The last vector's sums stay in registers: storing it would stall the next load that overlaps it.
template <bool Squares, int Count, bool Centred, class D, class V>
HWY_INLINE void accumulate_group(D d, const Group<Count, Centred>& group, Size n, const double* factors,
                                 const double* square_factors, double* sum, V& plain_tail, V& squared_tail) {
  const auto lanes = static_cast<Size>(hn::Lanes(d));
  V factor[Count];
  V square_factor[Count];
  for (int r = 0; r < Count; ++r) {
    factor[r] = hn::Set(d, factors[r]);
    square_factor[r] = hn::Set(d, Squares ? square_factors[r] : 0.0);
  }
  for (Size j = 0; j < n - lanes; j += lanes) {
    group.prefetch(j);
    V plain = hn::LoadU(d, sum + j);
    V squared = Squares ? hn::LoadU(d, sum + n + j) : hn::Zero(d);
    add_terms<Squares>(d, group, factor, square_factor, j, plain, squared);
    hn::StoreU(plain, d, sum + j);
    if constexpr (Squares) hn::StoreU(squared, d, sum + n + j);
  }
  group.prefetch(n - lanes);
  group.prefetch(n - 1);
  add_terms<Squares>(d, group, factor, square_factor, n - lanes, plain_tail, squared_tail);
}

template <bool Squares, bool Centred, class D>
void accumulate_rows(D d, const Rows rows, const Selection selection, const double* factors,
                     const double* square_factors, double* sum) {
  const Size n = rows.columns;
  auto plain_tail = hn::Zero(d);
  auto squared_tail = hn::Zero(d);
  Size k = 0;
  for (; k + group_size <= selection.count; k += group_size) {
    accumulate_group<Squares>(d, Group<group_size, Centred>(rows, selection, k, Phase::accumulate), n,
                              factors + k, Squares ? square_factors + k : nullptr, sum, plain_tail,
                              squared_tail);
  }
  for (; k < selection.count; ++k) {
    accumulate_group<Squares>(d, Group<1, Centred>(rows, selection, k, Phase::accumulate), n, factors + k,
                              Squares ? square_factors + k : nullptr, sum, plain_tail, squared_tail);
  }
  const auto lanes = static_cast<Size>(hn::Lanes(d));
  const auto shared = hn::FirstN(d, (lanes - n % lanes) % lanes);
  double* end = sum + n - lanes;
  hn::StoreU(hn::Add(hn::LoadU(d, end), hn::IfThenZeroElse(shared, plain_tail)), d, end);
  if constexpr (Squares) {
    hn::StoreU(hn::Add(hn::LoadU(d, end + n), hn::IfThenZeroElse(shared, squared_tail)), d, end + n);
  }
}

using Wide = hn::ScalableTag<double>;
using Narrow = hn::CappedTag<double, 1>;  // For rows shorter than a vector

template <bool Squares, bool Centred>
void multiply_any(const Rows& rows, const Selection& selection, const double* x, double* products,
                  double* square_products) {
  if (rows.columns < static_cast<Size>(hn::Lanes(Wide()))) {
    return multiply_rows<Squares, Centred>(Narrow(), rows, selection, x, products, square_products);
  }
  multiply_rows<Squares, Centred>(Wide(), rows, selection, x, products, square_products);
}

template <bool Squares, bool Centred>
void accumulate_any(const Rows& rows, const Selection& selection, const double* factors,
                    const double* square_factors, double* sum) {
  if (rows.columns < static_cast<Size>(hn::Lanes(Wide()))) {
    return accumulate_rows<Squares, Centred>(Narrow(), rows, selection, factors, square_factors, sum);
  }
  accumulate_rows<Squares, Centred>(Wide(), rows, selection, factors, square_factors, sum);
}

void multiply_dense(const Rows& rows, const Selection& selection, const double* x, double* products,
                    double* square_products) {
  const bool centred = rows.centres != nullptr;
  const auto kernel = square_products == nullptr
                          ? (centred ? multiply_any<false, true> : multiply_any<false, false>)
                          : (centred ? multiply_any<true, true> : multiply_any<true, false>);
  kernel(rows, selection, x, products, square_products);
}

void accumulate_dense(const Rows& rows, const Selection& selection, const double* factors,
                      const double* square_factors, double* sum) {
  const bool centred = rows.centres != nullptr;
  const auto kernel = square_factors == nullptr
                          ? (centred ? accumulate_any<false, true> : accumulate_any<false, false>)
                          : (centred ? accumulate_any<true, true> : accumulate_any<true, false>);
  kernel(rows, selection, factors, square_factors, sum);
}

}  // namespace svrsqp::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace svrsqp::kernels {

HWY_EXPORT(multiply_dense);
HWY_EXPORT(accumulate_dense);

void dense_multiply(const Rows& rows, const Selection& selection, const double* x, double* products,
                    double* square_products) {
  if (rows.columns == 0) {
    std::fill_n(products, selection.count, 0.0);
    if (square_products != nullptr) std::fill_n(square_products, selection.count, 0.0);
    return;
  }
  HWY_DYNAMIC_DISPATCH(multiply_dense)(rows, selection, x, products, square_products);
}

void dense_accumulate(const Rows& rows, const Selection& selection, const double* factors,
                      const double* square_factors, double* sum) {
  if (rows.columns == 0) return;
  HWY_DYNAMIC_DISPATCH(accumulate_dense)(rows, selection, factors, square_factors, sum);
}

}  // namespace svrsqp::kernels
#endif
