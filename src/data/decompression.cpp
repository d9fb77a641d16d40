#include "data/decompression.hpp"

#include <fmt/format.h>

#include <array>
#include <string>

#include "data/codecs/codec.hpp"

namespace svrsqp::data {
namespace {

constexpr std::array codecs{
    bzip2_codec,
    gzip_codec,
    xz_codec,
    zstd_codec,
};

class Decompressor final : public ByteSource {
 public:
  Decompressor(std::unique_ptr<BufferedSource> source, Codec codec)
      : source_(std::move(source)), codec_(codec) {}

  std::size_t read(std::span<char> buffer) override {
    // What precedes damage is delivered first, so that the error names the line reached.
    while (damage_.empty()) {
      if (!decoder_ && !start_member()) return 0;
      const std::string_view input = source_->peek(1);
      const Decoder::Step step = decoder_->decode(input, buffer);
      source_->consume(step.consumed);
      if (step.damage != nullptr) {
        damage_ = fmt::format("the {} data is damaged: {}", codec_.name, step.damage);
      } else if (step.finished) {
        decoder_.reset();
      } else if (input.empty() && step.produced == 0) {
        damage_ = fmt::format("the {} data ends too soon: the file is truncated or damaged", codec_.name);
      }
      if (step.produced > 0) return step.produced;
    }
    throw SourceError(damage_);
  }

  bool has_checksum() const override { return true; }

 private:
  /// Returns false at the end of the file.
  bool start_member() {
    while (codec_.allows_zero_padding && source_->peek(1).starts_with('\0')) source_->consume(1);
    const std::string_view head = source_->peek(Codec::signature_bytes);
    if (head.empty()) return false;
    if (!codec_.starts_member(head)) {
      throw SourceError(fmt::format("the {} data is followed by stray bytes", codec_.name));
    }
    decoder_ = codec_.make_decoder();
    return true;
  }

  std::unique_ptr<BufferedSource> source_;
  Codec codec_;
  std::unique_ptr<Decoder> decoder_;  // Null between members
  std::string damage_;
};

}  // namespace

std::unique_ptr<BufferedSource> decompress(std::unique_ptr<BufferedSource> source) {
  const std::string_view head = source->peek(Codec::signature_bytes);
  for (const auto describe : codecs) {
    const Codec codec = describe();
    if (codec.starts_member(head)) {
      return std::make_unique<BufferedSource>(std::make_unique<Decompressor>(std::move(source), codec));
    }
  }
  if (head.starts_with("PK\x03\x04")) {
    throw SourceError("this is a zip archive or a spreadsheet; extract the data from it as text");
  }
  return source;
}

}  // namespace svrsqp::data
