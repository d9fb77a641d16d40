if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "The fuzzers need Clang; fuzz/run sets it up")
endif()

# fuzz_<name>, from <name>.cpp and the given files of src/. Listing those keeps the solver out of the build.
function(svrsqp_fuzzer name)
  list(TRANSFORM ARGN PREPEND ${svrsqp_SOURCE_DIR}/src/)
  add_executable(fuzz_${name} ${name}.cpp ${ARGN})
  svrsqp_configure(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE svrsqp_data nlohmann_json::nlohmann_json)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endfunction()

get_target_property(expression_sources svrsqp_expression SOURCES)
list(REMOVE_ITEM expression_sources chain.cpp)  # The one file that needs the solver
list(TRANSFORM expression_sources PREPEND expression/)

svrsqp_fuzzer(libsvm)
svrsqp_fuzzer(table)
svrsqp_fuzzer(binary)
svrsqp_fuzzer(constraint ${expression_sources})
svrsqp_fuzzer(model model/loss.cpp model/model.cpp report/model_reader.cpp)
