// What the fuzzers share. Any input may be refused with an InputError; every other exception is a finding.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <svrsqp/error.hpp>

#include "data/row_stream.hpp"

namespace fuzz {

inline std::string_view text_of(const std::uint8_t* bytes, std::size_t size) {
  return {reinterpret_cast<const char*>(bytes), size};
}

inline void require(bool condition, const char* claim) {
  if (!condition) throw std::logic_error(claim);
}

/// The path of a file in memory, which holds `text` until the next call.
inline std::string as_file(std::string_view text) {
  static const int file = ::memfd_create("input", 0);
  require(::ftruncate(file, 0) == 0 && ::pwrite(file, text.data(), text.size(), 0) == std::ssize(text),
          "the input can be written");
  return "/proc/self/fd/" + std::to_string(file);
}

/// Reads a file as `predict` does, and returns its number of rows. Dataset's constructor checks each block.
inline svrsqp::Index stream_rows(const std::string& path, const svrsqp::Dataset& trained,
                                 const svrsqp::ReadOptions& options) {
  const auto stream = svrsqp::data::open_rows(path, trained.schema(), trained.names(), options);
  svrsqp::Index rows = 0;
  for (svrsqp::EncodedRows block; stream->next(block); rows += block.rows()) {
    const svrsqp::Dataset checked(block.features, svrsqp::Vector::Zero(block.rows()));
    require(checked.columns() == trained.columns() && std::ssize(block.incomplete) == block.rows(),
            "a block has the model's shape");
  }
  return rows;
}

}  // namespace fuzz
