svrsqp_component(kernels
  SOURCES chunked_rows.cpp dense_rows.cpp logistic.cpp parallel.cpp record_rows.cpp regression_losses.cpp rows.cpp sparse_rows.cpp
    smoothed_huber.cpp thread_count.cpp triangular.cpp
  USES hwy::hwy Threads::Threads)

# Highway includes each file once per instruction set, so these cannot share a translation unit.
set_target_properties(svrsqp_kernels PROPERTIES UNITY_BUILD OFF)
# The kernels keep vectors in arrays, which the scalable instruction sets forbid; Arm machines use NEON.
target_compile_definitions(svrsqp_kernels PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
