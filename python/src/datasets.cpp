#include "datasets.hpp"

#include <nanobind/stl/map.h>

#include <svrsqp/table.hpp>

#include "data/threads.hpp"
#include "run.hpp"

namespace svrsqp::python {
namespace {

template <class T>
std::vector<T> copy_of(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

/// A feature matrix in NumPy's memory.
struct Rows {
  std::optional<DenseView> dense{};
  SparseView sparse{};
};

Rows dense_rows(const Array<double, 2>& values) {
  return {.dense = DenseView{static_cast<Index>(values.shape(0)), static_cast<Index>(values.shape(1)),
                             values.data(), std::make_shared<Array<double, 2>>(values)}};
}

Rows sparse_rows(Index columns, const Array<std::int64_t>& starts, const Array<std::int32_t>& indices,
                 const Array<double>& values) {
  using Owner = std::tuple<Array<std::int64_t>, Array<std::int32_t>, Array<double>>;
  return {.sparse = {columns, span_of(starts), span_of(indices), span_of(values),
                     std::make_shared<Owner>(starts, indices, values)}};
}

Dataset from_rows(const Rows& rows, std::vector<std::string> names, const Array<double>& targets,
                  std::vector<std::string> labels, const Array<double>& weights, const Array<double>& offsets,
                  const ColumnRoles& roles, Table& others, const Settings& settings) {
  const data::ThreadLimit limit(to_options(settings).threads);
  DatasetExtras extras{.weights = to_vector(weights),
                       .offsets = to_vector(offsets),
                       .schema = {.target = roles.target,
                                  .weights = roles.weights,
                                  .offset = roles.offset,
                                  .exposure = roles.exposure,
                                  .labels = std::move(labels),
                                  .declared_levels = roles.levels},
                       .columns = std::move(others.columns)};
  ColumnNames named = names.empty() ? ColumnNames() : ColumnNames(std::move(names));
  const nb::gil_scoped_release released;
  if (rows.dense) return {*rows.dense, to_vector(targets), std::move(named), std::move(extras)};
  return {rows.sparse, to_vector(targets), std::move(named), std::move(extras)};
}

// A table tidies its text, so a label may not be spelt as it was given.
std::string label_at(const Dataset& data, Index row) {
  if (row < 0 || row >= data.rows()) throw nb::index_error("there is no such row");
  return data.schema().labels.at(static_cast<std::size_t>(data.targets()[row]));
}

}  // namespace

void bind_datasets(nb::module_& module) {
  nb::class_<Table>(module, "Table")
      .def(nb::init<>())
      .def("add_numbers",
           [](Table& table, std::string name, const Array<double>& numbers) {
             table.columns.push_back({.name = std::move(name), .numbers = copy_of(numbers)});
           })
      .def("add_text", [](Table& table, std::string name, const Array<std::int32_t>& codes,
                          std::vector<std::string> levels) {
        table.columns.push_back(
            {.name = std::move(name), .codes = copy_of(codes), .levels = std::move(levels)});
      });

  nb::class_<ColumnRoles>(module, "Roles")
      .def(nb::init<>())
      .def_rw("target", &ColumnRoles::target)
      .def_rw("ignore", &ColumnRoles::ignore)
      .def_rw("categorical", &ColumnRoles::categorical)
      .def_rw("drop_first", &ColumnRoles::drop_first)
      .def_rw("weights", &ColumnRoles::weights)
      .def_rw("offset", &ColumnRoles::offset)
      .def_rw("exposure", &ColumnRoles::exposure)
      .def_rw("levels", &ColumnRoles::levels)
      .def_rw("keep_positions", &ColumnRoles::keep_positions);

  nb::class_<Rows>(module, "Rows")
      .def_static("dense", dense_rows, "values"_a.noconvert())
      .def_static("sparse", sparse_rows, "columns"_a, "starts"_a.noconvert(), "indices"_a.noconvert(),
                  "values"_a.noconvert());

  nb::class_<Dataset>(module, "Dataset")
      .def_static("from_rows", from_rows)
      .def_static("from_table",
                  [](Table& table, const ColumnRoles& roles, const Settings& settings) {
                    const data::ThreadLimit limit(to_options(settings).threads);
                    const nb::gil_scoped_release released;
                    return make_dataset(std::move(table.columns), roles);
                  })
      .def("label_at", label_at)
      .def_prop_ro("dropped", [](const Dataset& data) { return data.summary().columns_dropped; });
}

}  // namespace svrsqp::python
