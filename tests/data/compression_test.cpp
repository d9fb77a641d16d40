#define ZLIB_CONST
#include <bzlib.h>
#include <fmt/format.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <cmath>

#include "data/files.hpp"

namespace svrsqp::testing {
namespace {

std::string output_buffer(const std::string& text) {
  std::string buffer((2 * text.size()) + 1000, '\0');
  return buffer;
}

std::string pack_gzip(const std::string& text) {
  std::string packed = output_buffer(text);
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  stream.next_in = reinterpret_cast<const Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string pack_bzip2(const std::string& text) {
  std::string packed = output_buffer(text);
  auto size = static_cast<unsigned>(packed.size());
  BZ2_bzBuffToBuffCompress(packed.data(), &size, const_cast<char*>(text.data()), text.size(), 1, 0, 0);
  return packed.substr(0, size);
}

std::string pack_xz(const std::string& text) {
  std::string packed = output_buffer(text);
  std::size_t size = 0;
  EXPECT_EQ(lzma_easy_buffer_encode(0, LZMA_CHECK_CRC64, nullptr,
                                    reinterpret_cast<const std::uint8_t*>(text.data()), text.size(),
                                    reinterpret_cast<std::uint8_t*>(packed.data()), &size, packed.size()),
            LZMA_OK);
  return packed.substr(0, size);
}

std::string pack_zstd(const std::string& text) {
  std::string packed = output_buffer(text);
  ZSTD_CCtx* context = ZSTD_createCCtx();
  ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
  packed.resize(ZSTD_compress2(context, packed.data(), packed.size(), text.data(), text.size()));
  ZSTD_freeCCtx(context);
  return packed;
}

struct Packer {
  std::string name;
  std::string (*pack)(const std::string&);
};

void PrintTo(const Packer& packer, std::ostream* out) { *out << packer.name; }

std::string varied_rows(int count) {
  std::string text;
  for (int i = 1; i <= count; ++i) text += fmt::format("{} 1:{} 3:{}\n", i % 2, std::sqrt(i), i);
  return text;
}

class Compression : public FileTest, public ::testing::WithParamInterface<Packer> {
 protected:
  static std::string pack(const std::string& text) { return GetParam().pack(text); }
  static Rows read(const std::string& content) { return rows_of(read_dataset({file(content)})); }
};

TEST_P(Compression, ReadsATable) {
  const std::string packed = pack("a;y\n1,5;1\n");
  EXPECT_EQ(rows_of(read_dataset({file(packed)}, {.roles = {"y"}})), (Rows{{1, 1.5}}));
  EXPECT_THAT(read_error(packed.substr(0, packed.size() - 3), {.roles = {"y"}}), HasSubstr("truncated"));
}

TEST_P(Compression, ReadsOneMemberOrSeveral) {
  const std::string text = varied_rows(20'000);
  const Rows plain = read(text);
  EXPECT_EQ(read(pack(text)), plain);
  EXPECT_EQ(read(pack(text.substr(0, 1001)) + pack("") + pack(text.substr(1001))), plain);
}

TEST_P(Compression, HoldsAnyEncoding) { EXPECT_EQ(read(pack(utf16(u"\ufeff1 1:2\r\n"))), (Rows{{1, 2}})); }

TEST_P(Compression, EveryTruncationIsAnError) {
  const std::string packed = pack(varied_rows(20));
  for (std::size_t size = 6; size < packed.size(); ++size) {
    EXPECT_THAT(read_error(packed.substr(0, size)), HasSubstr("truncated")) << size;
  }
  EXPECT_THAT(read_error(packed + packed.substr(0, 8)),
              StartsWith("f:21: the " + GetParam().name + " data ends"));
}

TEST_P(Compression, AFlippedBitIsReportedUnlessItChangesNothing) {
  const std::string text = varied_rows(20);
  const Rows plain = read(text);
  const std::string packed = pack(text);
  for (std::size_t byte = 6; byte < packed.size(); ++byte) {
    std::string damaged = packed;
    damaged[byte] = static_cast<char>(damaged[byte] ^ (1 << (byte % 8)));
    const std::string error = read_error(damaged);
    if (error == "no error") {
      EXPECT_EQ(read(damaged), plain) << byte;
    } else {
      EXPECT_THAT(error, ::testing::ContainsRegex("^f:[0-9]+: the " + GetParam().name + " data .*damaged"))
          << byte;
    }
  }
}

TEST_P(Compression, TrailingGarbageIsAnError) {
  EXPECT_EQ(read_error(pack(varied_rows(100)) + "1 1:1\n"),
            "f:101: the " + GetParam().name + " data is followed by stray bytes");
}

TEST_P(Compression, AnIntactFileKeepsItsOwnErrors) {
  EXPECT_EQ(read_error(pack("1 1:1\n1 2:\n" + varied_rows(100))), "f:2: '2:' has no value");
}

INSTANTIATE_TEST_SUITE_P(Codecs, Compression,
                         ::testing::Values(Packer{"gzip", pack_gzip}, Packer{"bzip2", pack_bzip2},
                                           Packer{"xz", pack_xz}, Packer{"zstd", pack_zstd}));

using Framing = FileTest;

TEST_F(Framing, SkipsXzPaddingAndZstdMetadata) {
  const std::string padded = pack_xz("1 1:2\n") + std::string(4, '\0');
  EXPECT_EQ(read_dataset({file(padded + padded)}).rows(), 2);
  const std::string metadata("\x50\x2a\x4d\x18\2\0\0\0hi", 10);
  EXPECT_EQ(read_dataset({file(metadata + pack_zstd("1 1:2\n"))}).rows(), 1);
}

TEST_F(Framing, RefusesAnEndlessLine) {
  const std::string megabyte = pack_zstd(std::string(1 << 20, '1'));
  EXPECT_EQ(read_error(repeated(megabyte, 101)), "f:1: the line is longer than the limit of 100 MiB");
}

TEST_F(Framing, DataOutgrowsItsFirstAllocationIntact) {
  constexpr int rows = 300'000;
  const Dataset data =
      read_dataset({file(repeated(pack_zstd(repeated("1 1:2 2:3 4:5\n", rows / 100)), 100))});
  ASSERT_EQ(data.rows(), rows);
  const double* entries = data.storage().rows.values.data();
  const double row[] = {2, 3, 0, 5};
  int wrong = 0;
  for (int k = 0; k < 4 * rows; ++k) wrong += entries[k] == row[k % 4] ? 0 : 1;
  EXPECT_EQ(wrong, 0);
}

}  // namespace
}  // namespace svrsqp::testing
