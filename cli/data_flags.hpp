#pragma once

#include <svrsqp/dataset.hpp>

#include "flag_group.hpp"

namespace svrsqp::cli {

/// What the columns are for.
void add_role_flags(const FlagGroup& group, ColumnRoles& roles);

/// How the files are written.
void add_format_flags(const FlagGroup& group, FileFormat& format);

}  // namespace svrsqp::cli
