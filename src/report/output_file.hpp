#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace svrsqp::report {

using Append = std::function<void(std::string_view bytes)>;

/// `write_file`, for contents that `produce` hands over in pieces. If it throws, the file is left as it was.
/// "-" is standard output.
void stream_to_file(const std::string& path, const std::function<void(const Append& append)>& produce);

/// Whether writing there would replace an existing file. Streams, pipes and devices are written in place.
bool would_replace(const std::string& path);

}  // namespace svrsqp::report
