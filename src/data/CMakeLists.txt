svrsqp_component(data
  SOURCES
    buffered_source.cpp
    codecs/bzip2.cpp
    codecs/gzip.cpp
    codecs/xz.cpp
    codecs/zstd.cpp
    column_lookup.cpp
    column_names.cpp
    columns.cpp
    constraint_file.cpp
    dataset.cpp
    decompression.cpp
    encoding.cpp
    entry_checks.cpp
    file_source.cpp
    libsvm.cpp
    line_reader.cpp
    number_files.cpp
    phrases.cpp
    read_dataset.cpp
    row_builder.cpp
    text.cpp
  USES svrsqp_kernels ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA svrsqp_zstd Iconv::Iconv FastFloat::fast_float)
target_compile_options(svrsqp_data PRIVATE -fopenmp-simd)  # For one pragma; it needs no OpenMP library
