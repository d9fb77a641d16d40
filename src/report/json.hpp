#pragma once

#include <array>
#include <nlohmann/json_fwd.hpp>
#include <svrsqp/model.hpp>
#include <utility>

namespace svrsqp::report {

using Json = nlohmann::ordered_json;

/// An object from name to value, in column order.
Json json_by_column(const ColumnNames& names, const Vector& values);

/// Serialised JSON with a final line break, in which control and direction characters are \u escapes. Its
/// values are unchanged.
std::string printable_json(std::string_view json);

// What the model file's writer and reader share.
inline constexpr std::string_view model_format = "svrsqp model";
inline constexpr int model_format_version = 1;
inline constexpr std::array<std::pair<const char*, std::string Schema::*>, 4> schema_roles{
    {{"target", &Schema::target},
     {"weights", &Schema::weights},
     {"offset", &Schema::offset},
     {"exposure", &Schema::exposure}}};

}  // namespace svrsqp::report
