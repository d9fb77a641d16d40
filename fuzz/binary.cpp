#include "data/division.hpp"
#include "input.hpp"

// The fuzzers' build skips checksums, so this shows that a file which passes them is still safe to read.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace svrsqp;
  const std::string path = fuzz::as_file(fuzz::text_of(bytes, size));
  try {
    const Dataset data = read_dataset({path}, {.threads = 1});
    fuzz::require(!data.origin(data.rows() - 1).empty(), "each row has an origin");
    fuzz::stream_rows(path, data, {});
    Index rows = 0;
    data::division_of(read_dataset({path, path}, {.memory = 0, .threads = 1}))
        .for_each_piece(data::Detail::columns, [&](const Dataset& piece) { rows += piece.rows(); });
    fuzz::require(rows == 2 * data.rows(), "pieces have all the rows");
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
