#include "data/buffered_source.hpp"

#include <cstring>

namespace svrsqp::data {

std::string_view BufferedSource::peek(std::size_t count) {
  if (size_ - position_ < count) {
    size_ -= position_;
    std::memmove(bytes_.get(), bytes_.get() + position_, size_);
    position_ = 0;
    while (size_ < count) {
      const std::size_t added = source_->read({bytes_.get() + size_, block_bytes - size_});
      if (added == 0) break;
      size_ += added;
    }
  }
  return {bytes_.get() + position_, size_ - position_};
}

std::size_t BufferedSource::read(std::span<char> buffer) {
  if (position_ == size_) return source_->read(buffer);
  const std::size_t count = peek(1).copy(buffer.data(), buffer.size());
  consume(count);
  return count;
}

}  // namespace svrsqp::data
