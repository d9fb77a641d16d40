svrsqp_component(distributed SOURCES cancellation.cpp ranks.cpp same_files.cpp threads.cpp USES svrsqp_kernels xxHash::xxhash)
