#pragma once

#include <functional>
#include <span>
#include <string>

#include "distributed/ranks.hpp"

namespace svrsqp::distributed {

/// Throws InputError on all ranks unless each path is a file with the same bytes on all. Every rank reads
/// each file whole, or only its end if that holds a checksum of the rest. It is collective.
void require_same_files(const Ranks& ranks, std::span<const std::string> paths,
                        const std::function<bool(const std::string& path)>& ends_in_checksum);

}  // namespace svrsqp::distributed
