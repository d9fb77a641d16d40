#pragma once

#include <span>

#include "expression/groups.hpp"
#include "model/checkpoint.hpp"
#include "model/terms.hpp"

namespace svrsqp::model {

/// Throws std::invalid_argument on every rank unless all ask for the same fit.
void require_same_settings(const distributed::Ranks& ranks, const ModelSpec& model, const Options& options);

/// It is collective, and takes a pass over the rows.
FitIdentity identify(Terms& terms, std::span<const expression::Group> groups, const ModelSpec& model,
                     const Options& options);

/// Throws InputError, naming the file and the first difference.
void require_same_fit(const std::string& file, const FitIdentity& saved, const FitIdentity& now);

}  // namespace svrsqp::model
