#include "input.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace svrsqp;
  const std::string path = fuzz::as_file(fuzz::text_of(bytes, size));
  // Without a limit, one large index would take 400 MB.
  ReadOptions options{.features = 2000};
  if (size % 2 == 0) options.format.kind = FileFormat::Kind::libsvm;
  std::optional<Dataset> data;
  try {
    data = read_dataset({path}, options);
  } catch (const InputError&) {
    return 0;
  }
  fuzz::require(fuzz::stream_rows(path, *data, options) == data->rows(), "streaming finds the same rows");
  return 0;
}
