#include <lzma.h>

#include <cstdint>
#include <new>

#include "data/codecs/codec.hpp"

namespace svrsqp::data {
namespace {

class XzDecoder final : public Decoder {
 public:
  XzDecoder() {
    constexpr std::uint64_t memory_limit = std::uint64_t{2} << 30;  // xz writes dictionaries up to 1.5 GiB.
    if (lzma_stream_decoder(&stream_, memory_limit, /*flags=*/0) != LZMA_OK) throw std::bad_alloc();
  }
  ~XzDecoder() override { lzma_end(&stream_); }

  Step decode(std::string_view input, std::span<char> output) override {
    stream_.next_in = reinterpret_cast<const std::uint8_t*>(input.data());
    stream_.avail_in = input.size();
    stream_.next_out = reinterpret_cast<std::uint8_t*>(output.data());
    stream_.avail_out = output.size();
    const lzma_ret status = lzma_code(&stream_, LZMA_RUN);
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    Step step{input.size() - stream_.avail_in, output.size() - stream_.avail_out, status == LZMA_STREAM_END};
    if (status == LZMA_OPTIONS_ERROR || status == LZMA_MEMLIMIT_ERROR) {
      step.damage = "a header has unsupported options";
    } else if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR) {
      step.damage = "an integrity check failed";
    }
    return step;
  }

 private:
  lzma_stream stream_{};
};

}  // namespace

Codec xz_codec() {
  return {"xz", [](std::string_view head) { return head.starts_with("\xfd\x37zXZ"); },
          []() -> std::unique_ptr<Decoder> { return std::make_unique<XzDecoder>(); },
          /*allows_zero_padding=*/true};
}

}  // namespace svrsqp::data
