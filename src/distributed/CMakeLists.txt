svrsqp_component(distributed SOURCES ranks.cpp threads.cpp USES svrsqp_kernels)
