#pragma once

#include "data/input_files.hpp"
#include "data/libsvm.hpp"
#include "distributed/ranks.hpp"

namespace svrsqp::data {

/// Reads the open file and all later ones. It is collective.
Dataset read_libsvm(InputFiles& files, const distributed::Ranks& ranks);

/// These throw InputError about the first file: for an option that needs a table, and for having no column.
void require_no_roles(const std::string& file, const ReadOptions& options);
void require_features(const std::string& file, Index columns);

/// The flag of a role that only a table's columns can have, or null.
const char* role_in_use(const ColumnRoles& roles);

}  // namespace svrsqp::data
