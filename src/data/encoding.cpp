#include "data/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>
#include <cstdint>

#include "data/text.hpp"

namespace svrsqp::data {
namespace {

bool is_open(iconv_t converter) { return reinterpret_cast<std::intptr_t>(converter) != -1; }

iconv_t open_converter(std::string encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (is_open(converter)) return converter;
  // Python spells some names in its own way: latin-1, utf_16_le, utf-8-sig.
  if (encoding.ends_with("-sig")) encoding.resize(encoding.size() - 4);
  std::erase_if(encoding, [](char c) { return c == '-' || c == '_'; });
  return encoding.empty() ? converter : iconv_open("UTF-8", encoding.c_str());
}

class Transcoder final : public ByteSource {
 public:
  Transcoder(std::unique_ptr<BufferedSource> source, const std::string& encoding)
      : source_(std::move(source)), encoding_(escape(encoding)), converter_(open_converter(encoding)) {
    if (!is_open(converter_)) {
      throw SourceError(fmt::format("this system cannot convert {} text", encoding_));
    }
  }
  ~Transcoder() override { iconv_close(converter_); }

  std::size_t read(std::span<char> buffer) override {
    constexpr std::size_t longest_character = 4;
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    while (out_left == buffer.size()) {  // A byte-order mark or a shift sequence may give no text.
      const std::string_view input = source_->peek(longest_character);
      if (input.empty()) {
        // Some encodings hold a letter back, in case an accent follows it.
        iconv(converter_, nullptr, nullptr, &out, &out_left);
        break;
      }
      char* in = const_cast<char*>(input.data());  // Only read
      std::size_t in_left = input.size();
      iconv(converter_, &in, &in_left, &out, &out_left);
      // A bad character stops the conversion. It is reported once it is the first, when its line is known.
      if (in_left == input.size() && out_left == buffer.size()) {
        const char* cause =
            errno == EINVAL ? "ends in the middle of a character" : "has an invalid character";
        throw SourceError(fmt::format("the {} text {}", encoding_, cause));
      }
      source_->consume(input.size() - in_left);
    }
    return buffer.size() - out_left;
  }

  bool has_checksum() const override { return source_->has_checksum(); }

 private:
  std::unique_ptr<BufferedSource> source_;
  std::string encoding_;
  iconv_t converter_;
};

/// The encoding's name for iconv, or null if the text needs no conversion.
const char* wide_encoding(std::string_view head) {
  using namespace std::string_view_literals;
  if (head.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (head.starts_with("\xff\xfe")) return "UTF-16LE";
  if (head.starts_with("\xfe\xff")) return "UTF-16BE";

  // Without a mark, UTF-16 shows in its ASCII characters: each is a printable byte beside a zero.
  const auto is_text = [](char c) { return (c >= ' ' && c <= '~') || c == '\t' || c == '\n' || c == '\r'; };
  std::size_t little_endian = 0;
  std::size_t big_endian = 0;
  for (std::size_t i = 0; i + 1 < head.size(); i += 2) {
    if (is_text(head[i]) && head[i + 1] == '\0') ++little_endian;
    if (head[i] == '\0' && is_text(head[i + 1])) ++big_endian;
  }
  const std::size_t half_of_the_characters = head.size() / 4;
  if (little_endian > half_of_the_characters) return "UTF-16LE";
  if (big_endian > half_of_the_characters) return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::unique_ptr<ByteSource> to_utf8(std::unique_ptr<BufferedSource> source, const std::string& encoding) {
  if (!encoding.empty()) return std::make_unique<Transcoder>(std::move(source), encoding);
  constexpr std::size_t sample_bytes = 256;
  const char* detected = wide_encoding(source->peek(sample_bytes).substr(0, sample_bytes));
  if (detected == nullptr) return source;
  return std::make_unique<Transcoder>(std::move(source), detected);
}

}  // namespace svrsqp::data
