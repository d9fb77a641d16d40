# Programs written against a release, and files that it stored. They never change; each release adds its own.
svrsqp_test(compatibility SOURCES release_0_1/library_test.cpp USES svrsqp::svrsqp)
target_compile_definitions(test_compatibility PRIVATE SVRSQP_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}")
