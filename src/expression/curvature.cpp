#include "expression/curvature.hpp"

#include <algorithm>
#include <utility>

namespace svrsqp::expression {
namespace {

/// Leaves one entry for each index in entries[begin, end), and returns the new end.
Index merge_repeats(std::vector<Entry>& entries, Index begin, Index end) {
  if (end - begin < 2) return end;
  const auto by_index = [](const Entry& p, const Entry& q) { return p.index < q.index; };
  const auto first = entries.begin() + begin;
  const auto last = entries.begin() + end;
  if (!std::is_sorted(first, last, by_index)) std::sort(first, last, by_index);
  Index kept = begin;
  for (Index i = begin + 1; i < end; ++i) {
    if (entries[i].index == entries[kept].index) {
      entries[kept].value += entries[i].value;
    } else {
      entries[++kept] = entries[i];
    }
  }
  entries.erase(entries.begin() + kept + 1, last);
  return kept + 1;
}

void scale_entries(std::span<Entry> entries, double factor) {
  if (factor == 1) return;  // Keeps a long sum linear in its length
  for (Entry& entry : entries) entry.value *= factor;
}

}  // namespace

void Curvature::add(std::span<Sweep> sweeps, const Vector& x, Index first_row,
                    std::span<const double> weights, HessianSink& sink) {
  sink_ = &sink;
  totals_.resize(std::ssize(sweeps));
  total_adjoints_.setZero(std::ssize(sweeps));
  waiting_.resize(sweeps.size());
  compute_totals(sweeps, x, totals_);

  for (Index k = 0; k < std::ssize(sweeps); ++k) {
    Sweep& sweep = sweeps[k];
    const Index first = k == 0 ? first_row : 0;
    const Index end = k == 0 ? first_row + std::ssize(weights) : sweep.size();
    gradient_.clear();
    for (Index begin = first; begin < end; begin += sweep.width()) {
      const Index count = std::min(sweep.width(), end - begin);
      sweep.forward(x, totals_, begin, count);
      for (Index i = 0; i < count; ++i)
        sweep.seeds()[i] = k == 0 ? weights[begin - first + i] : total_adjoints_[k];
      sweep.backward();
      add_block(sweep, begin, count, !waiting_[k].empty());
    }
    substitute_total(k);
  }
}

void Curvature::add_block(Sweep& sweep, Index begin, Index count, bool keep_gradient) {
  starts_.resize(sweep.steps().size());
  for (Index lane = 0; lane < count; ++lane) {
    add_element(sweep, begin + lane, lane);
    if (keep_gradient) gradient_.insert(gradient_.end(), stack_.begin(), stack_.end());
  }
}

// Leaves the element's gradient on the stack.
void Curvature::add_element(const Sweep& sweep, Index element, Index lane) {
  stack_.clear();
  for (Index step = 0; step < std::ssize(sweep.steps()); ++step) {
    const Operation& op = sweep.steps()[step];
    const double adjoint = sweep.adjoints(step)[lane];
    starts_[step] = op.a < 0 ? std::ssize(stack_) : starts_[op.a];
    if (op.kind == Kind::variable) {
      stack_.push_back({op.index, 1});
    } else if (op.kind == Kind::elements) {
      stack_.push_back({op.index + element, 1});
    } else if (op.kind == Kind::total) {
      stack_.push_back({-op.index, 1});
      total_adjoints_[op.index] += adjoint;
    } else if (op.a >= 0) {
      const double a = sweep.values(op.a)[lane];
      const double b = op.b >= 0 ? sweep.values(op.b)[lane] : 0;
      const double y = sweep.values(step)[lane];
      add_step(op, slopes(op, a, b, y), bends(op, a, b, y), adjoint);
    }
  }
}

// ∇a and ∇b are the top of the stack. Scaled in place, they are together the step's own gradient.
void Curvature::add_step(const Operation& op, const Slopes& slope, const Bends& bend, double adjoint) {
  const Index begin = starts_[op.a];
  Index middle = op.b >= 0 ? starts_[op.b] : std::ssize(stack_);
  const bool curved = bend.aa != 0 || bend.ab != 0 || bend.bb != 0;
  if (curved) {
    merge_repeats(stack_, middle, std::ssize(stack_));
    middle = merge_repeats(stack_, begin, middle);
  }
  const std::span<Entry> a = std::span(stack_).subspan(begin, middle - begin);
  const std::span<Entry> b = std::span(stack_).subspan(middle);
  if (curved && adjoint != 0) {
    add_outer(a, a, adjoint * bend.aa / 2);
    add_outer(a, b, adjoint * bend.ab);
    add_outer(b, b, adjoint * bend.bb / 2);
  }
  scale_entries(a, slope.a);
  scale_entries(b, slope.b);
}

// With g for the total's gradient, e₋ₖ rᵀ + r e₋ₖᵀ becomes g rᵀ + r gᵀ, and the e₋ₖ within r becomes g too.
void Curvature::substitute_total(Index stage) {
  std::vector<Entry>& waiting = waiting_[stage];
  merge_repeats(waiting, 0, std::ssize(waiting));
  merge_repeats(gradient_, 0, std::ssize(gradient_));
  for (const Entry& entry : waiting) {
    if (entry.index == -stage) {
      add_outer(gradient_, gradient_, entry.value);
    } else {
      add_outer(gradient_, {&entry, 1}, 1);
    }
  }
  waiting.clear();
}

// Adds weight · (u vᵀ + v uᵀ).
void Curvature::add_outer(std::span<const Entry> u, std::span<const Entry> v, double weight) {
  if (weight == 0 || !sink_->affords(std::ssize(u) * std::ssize(v))) return;
  for (const Entry& p : u) {
    for (const Entry& q : v) {
      const double value = weight * p.value * q.value;
      const Index low = std::min(p.index, q.index);
      const Index high = std::max(p.index, q.index);
      if (low >= 0) {
        sink_->add(p.index, q.index, value);
      } else if (high >= 0) {
        waiting_[-low].push_back({high, value});
      } else {
        waiting_[-high].push_back({low, value});  // Of two totals, with the one whose stage comes first
      }
    }
  }
}

}  // namespace svrsqp::expression
