#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "data/byte_source.hpp"

namespace svrsqp::data {

/// Called before each system call that may wait, with the bytes read from the file so far. It may throw.
using ReadObserver = std::function<void(std::int64_t bytes)>;

/// Opens a file or a pipe; "-" is standard input. Throws InputError if it cannot.
std::unique_ptr<ByteSource> open_file(const std::string& path, ReadObserver observer);

/// The size of a regular file, or else 0.
std::int64_t known_size(const std::string& path);

/// Whether it can be read only once: standard input, a pipe or a device.
bool is_stream(const std::string& path);

/// What messages call the file.
std::string display_name(const std::string& path);

}  // namespace svrsqp::data
