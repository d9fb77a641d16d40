#include <bzlib.h>

#include <new>

#include "data/codecs/codec.hpp"

namespace svrsqp::data {
namespace {

class Bzip2Decoder final : public Decoder {
 public:
  Bzip2Decoder() {
    if (BZ2_bzDecompressInit(&stream_, /*verbosity=*/0, /*small=*/0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2Decoder() override { BZ2_bzDecompressEnd(&stream_); }

  Step decode(std::string_view input, std::span<char> output) override {
    stream_.next_in = const_cast<char*>(input.data());  // Only read
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = output.data();
    stream_.avail_out = static_cast<unsigned>(output.size());
    const int status = BZ2_bzDecompress(&stream_);
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    Step step{input.size() - stream_.avail_in, output.size() - stream_.avail_out, status == BZ_STREAM_END};
    if (status < 0) step.damage = "an integrity check failed";
    return step;
  }

 private:
  bz_stream stream_{};
};

bool starts_bzip2_stream(std::string_view head) {
  return head.size() >= 4 && head.starts_with("BZh") && head[3] >= '1' && head[3] <= '9';
}

}  // namespace

Codec bzip2_codec() {
  return {"bzip2", starts_bzip2_stream,
          []() -> std::unique_ptr<Decoder> { return std::make_unique<Bzip2Decoder>(); }};
}

}  // namespace svrsqp::data
