#pragma once

#include <string>
#include <svrsqp/convert.hpp>
#include <vector>

#include "data/binary/writer.hpp"

namespace svrsqp::data {

/// Reads text files once, and hands the bytes of a binary file to the sink.
ConversionSummary convert_text(const std::vector<std::string>& paths, const ReadOptions& options,
                               const BinaryWriter::Sink& sink);

}  // namespace svrsqp::data
