#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <span>
#include <svrsqp/types.hpp>

// What every part of the module svrsqp._core shares. svrsqp/_core.pyi describes it from Python's side.
namespace svrsqp::python {

namespace nb = nanobind;
using namespace nb::literals;

/// A view of a NumPy array, which it keeps alive.
template <class T, int dimensions = 1>
using Array = nb::ndarray<const T, nb::ndim<dimensions>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> span_of(const Array<T>& array) {
  return {array.data(), array.size()};
}

inline Vector to_vector(const Array<double>& array) {
  return Vector::Map(array.data(), static_cast<Index>(array.size()));
}

inline Matrix to_matrix(const Array<double, 2>& array) {
  return Matrix::Map(array.data(), static_cast<Index>(array.shape(0)), static_cast<Index>(array.shape(1)));
}

/// A NumPy array with a copy of the values, which Python code may keep or change.
template <class Values>
nb::object to_array(const Values& values) {
  using T = typename Values::value_type;
  const auto size = static_cast<std::size_t>(values.size());
  T* copy = new T[size];
  const nb::capsule owner(copy, [](void* memory) noexcept { delete[] static_cast<T*>(memory); });
  std::copy(values.begin(), values.end(), copy);
  return nb::ndarray<nb::numpy, T, nb::ndim<1>>(copy, {size}, owner).cast();
}

void bind_datasets(nb::module_& module);
void bind_minimize(nb::module_& module);
void bind_models(nb::module_& module);

}  // namespace svrsqp::python
