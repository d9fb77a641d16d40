#pragma once

namespace svrsqp::kernels {

/// The cores that this process may use.
int available_threads();

/// How many of `threads` are worth waking for `work` multiply-adds.
int useful_threads(int threads, double work);

void run_parts(int parts, void (*run)(const void* context, int part), const void* context);

/// Calls body(0), …, body(parts − 1), in parallel. The split of work depends on `parts` alone, so results are
/// reproducible however the parts are scheduled. The body must not throw.
template <class Body>
void for_each_part(int parts, const Body& body) {
  if (parts == 1) return body(0);
  run_parts(parts, [](const void* context, int part) { (*static_cast<const Body*>(context))(part); }, &body);
}

}  // namespace svrsqp::kernels
