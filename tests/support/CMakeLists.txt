# What several test programs share. Eigen's decompositions are compiled here, once.
add_library(svrsqp_test_support STATIC kkt.cpp problems.cpp)
svrsqp_configure(svrsqp_test_support)
target_compile_options(svrsqp_test_support PRIVATE -O0)
target_include_directories(svrsqp_test_support PUBLIC ${svrsqp_SOURCE_DIR}/tests)
target_link_libraries(svrsqp_test_support PUBLIC svrsqp_model)

# Apart from the rest, because it replaces malloc in the program that links it.
add_library(svrsqp_allocation_counter OBJECT allocations.cpp)
svrsqp_configure(svrsqp_allocation_counter)
target_include_directories(svrsqp_allocation_counter PUBLIC ${svrsqp_SOURCE_DIR}/tests)
