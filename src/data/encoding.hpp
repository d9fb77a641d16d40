#pragma once

#include <memory>
#include <string>

#include "data/buffered_source.hpp"

namespace svrsqp::data {

/// The text as UTF-8. Without the name of an `encoding`, UTF-16 and UTF-32 are detected, and anything else is
/// left as it is. A byte-order mark stays in the text.
std::unique_ptr<ByteSource> to_utf8(std::unique_ptr<BufferedSource> source, const std::string& encoding);

}  // namespace svrsqp::data
