#include <svrsqp/model.hpp>

#include "input.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace svrsqp;
  const std::string_view text = fuzz::text_of(bytes, size);
  Model model;
  try {
    model = size % 4 == 0 ? load_model(fuzz::as_file(text)) : parse_model(text);
  } catch (const InputError&) {
    return 0;
  }

  // Whatever schema was accepted must be safe to predict with.
  try {
    const auto rows =
        data::open_rows(fuzz::as_file("a,g,w,y\n1,u,2,no\n,v,1,1\n"), model.schema, model.names);
    for (EncodedRows block; rows->next(block);) {
      const Dataset checked(block.features, Vector::Zero(block.rows()), model.names);
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
