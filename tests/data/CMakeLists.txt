svrsqp_test(data
  SOURCES
    compression_test.cpp
    dataset_test.cpp
    libsvm_test.cpp
    small_files_test.cpp
    streams_test.cpp
  USES svrsqp_data)
