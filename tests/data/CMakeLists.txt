svrsqp_test(data
  SOURCES
    binary_test.cpp
    compression_test.cpp
    dataset_test.cpp
    level_order_test.cpp
    libsvm_test.cpp
    row_stream_test.cpp
    shares_test.cpp
    small_files_test.cpp
    streams_test.cpp
    table_forms_test.cpp
    table_roles_test.cpp
    table_warnings_test.cpp
  USES svrsqp_data)
target_compile_definitions(test_data PRIVATE SVRSQP_DATA_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}")
