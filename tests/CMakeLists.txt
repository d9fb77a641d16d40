include(GoogleTest)

# The tests of one folder, as the program test_<name>.
function(svrsqp_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  add_executable(test_${name} ${arg_SOURCES})
  svrsqp_configure(test_${name})
  # Test bodies gain nothing from optimisation, and it would be most of the build's time.
  target_compile_options(test_${name} PRIVATE -O0)
  target_include_directories(test_${name} PRIVATE ${svrsqp_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE ${arg_USES} GTest::gmock GTest::gtest_main rapidcheck)
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES ENVIRONMENT "RC_PARAMS=seed=20220408" TIMEOUT 300)
endfunction()

foreach(folder support kernels data expression solver automatic model report cli package compatibility)
  add_subdirectory(${folder})
endforeach()
