#pragma once

#include <memory>

#include "data/buffered_source.hpp"

namespace svrsqp::data {

/// The source itself, or its text as UTF-8 if it is UTF-16 or UTF-32. A byte-order mark stays in the text.
std::unique_ptr<ByteSource> to_utf8(std::unique_ptr<BufferedSource> source);

}  // namespace svrsqp::data
