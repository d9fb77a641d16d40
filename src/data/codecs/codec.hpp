#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

namespace svrsqp::data {

/// Decompresses one member of a file. Concatenating compressed files gives a file with several.
class Decoder {
 public:
  struct Step {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    bool finished = false;         // The member has ended, and its checksum is right
    const char* damage = nullptr;  // What is wrong with the data, if anything
  };

  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  /// Goes as far as the buffers allow. Both are smaller than 4 GiB, and `input` may be empty.
  virtual Step decode(std::string_view input, std::span<char> output) = 0;
};

struct Codec {
  static constexpr std::size_t signature_bytes = 6;

  std::string_view name;
  bool (*starts_member)(std::string_view head);  // Sees `signature_bytes`, if there are that many
  std::unique_ptr<Decoder> (*make_decoder)();
  bool allows_zero_padding = false;  // After a member
};

Codec bzip2_codec();
Codec gzip_codec();
Codec xz_codec();
Codec zstd_codec();

}  // namespace svrsqp::data
