svrsqp_test(kernels
  SOURCES logistic_test.cpp parallel_test.cpp regression_losses_test.cpp rows_test.cpp triangular_test.cpp
  USES svrsqp_kernels)
