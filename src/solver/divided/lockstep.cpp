#include "solver/divided/lockstep.hpp"

#include <bit>
#include <cstdint>
#include <stdexcept>
#include <utility>

#include "distributed/sums.hpp"

namespace svrsqp::solver {
namespace {

// What follows the sums in a message.
enum News : std::uint8_t { by_callback, by_interrupt, by_time, mark, squared_mark, news_count };

// Twelve bits that depend on every bit of x. So few keep the sums of their squares exact.
double mark_of(const Vector& x) {
  constexpr std::uint64_t odd = 0x9e3779b97f4a7c15;
  std::uint64_t sum = 0;
  for (const double entry : x) sum += std::bit_cast<std::uint64_t>(entry);
  return static_cast<double>((sum * odd) >> 52U);
}

}  // namespace

void Lockstep::start_solve() {
  own_ = agreed_ = {};
  failure_ = nullptr;
}

const Vector& Lockstep::exchange(const Vector& x, Index count,
                                 const std::function<void(Vector& sums)>& work) {
  distributed::add_up(ranks_, sums_, count + news_count, [&] {
    raise_failure();
    work(sums_);
    if (ranks_.is_alone()) return;
    double* news = sums_.data() + count;
    news[by_callback] = own_.callback ? 1 : 0;
    news[by_interrupt] = own_.interrupt ? 1 : 0;
    news[by_time] = own_.time ? 1 : 0;
    news[mark] = mark_of(x);
    news[squared_mark] = news[mark] * news[mark];
  });
  const double* news = sums_.data() + count;
  agreed_ = {news[by_callback] > 0, news[by_interrupt] > 0, news[by_time] > 0};
  if (news[squared_mark] * ranks_.size() != news[mark] * news[mark]) {  // The marks have a variance
    throw std::runtime_error(
        "the ranks have reached different iterates; all need the same constraints, start and options, the "
        "same build, and the same kind of processor");
  }
  return sums_;
}

Wishes Lockstep::agree(Wishes own) {
  own_ = own;
  return ranks_.is_alone() ? own : agreed_;
}

Wishes Lockstep::agree_now(Wishes own) {
  own_ = own;
  return agreed_ = {ranks_.any(own.callback), ranks_.any(own.interrupt), ranks_.any(own.time)};
}

void Lockstep::guard(const std::function<void()>& work) {
  if (ranks_.is_alone()) return work();
  if (!failure_) failure_ = distributed::Ranks::attempt(work);
}

void Lockstep::finish_solve() {
  ranks_.together([this] { raise_failure(); });
}

void Lockstep::raise_failure() {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace svrsqp::solver
