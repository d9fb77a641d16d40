#pragma once

#include <memory>

#include "data/buffered_source.hpp"

namespace svrsqp::data {

/// The source itself, or what it decompresses to if it starts with the signature of a known codec.
std::unique_ptr<BufferedSource> decompress(std::unique_ptr<BufferedSource> source);

}  // namespace svrsqp::data
