svrsqp_test(data
  SOURCES
    compression_test.cpp
    dataset_test.cpp
    libsvm_test.cpp
    row_stream_test.cpp
    small_files_test.cpp
    streams_test.cpp
    table_forms_test.cpp
    table_roles_test.cpp
  USES svrsqp_data)
