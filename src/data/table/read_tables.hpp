#pragma once

#include <svrsqp/dataset.hpp>

#include "data/input_files.hpp"
#include "distributed/ranks.hpp"

namespace svrsqp::data {

/// Reads the open file and all later ones, which must have the same columns in any order. It is collective.
Dataset read_tables(InputFiles& files, const distributed::Ranks& ranks, int threads);

}  // namespace svrsqp::data
