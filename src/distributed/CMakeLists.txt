svrsqp_component(distributed SOURCES ranks.cpp same_files.cpp threads.cpp USES svrsqp_kernels xxHash::xxhash)
