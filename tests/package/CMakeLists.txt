# A client built without the sanitizers cannot load a library built with them.
if(SVRSQP_SANITIZE OR NOT SVRSQP_INSTALL)
  return()
endif()

foreach(route installed subdirectory)
  add_test(NAME Package.${route} COMMAND ${CMAKE_COMMAND}
    -DROUTE=${route} -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR} -DCONFIG=$<CONFIG>
    -DGENERATOR=${CMAKE_GENERATOR} -DCOMPILER=${CMAKE_CXX_COMPILER} -DHAS_COMMAND=${SVRSQP_BUILD_CLI}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/check_package.cmake)
  set_tests_properties(Package.${route} PROPERTIES TIMEOUT 600 COST 100)
endforeach()

# Never built here: it puts the client in compile_commands.json, for clang-tidy and editors.
add_library(test_package_client OBJECT EXCLUDE_FROM_ALL client/client.cpp)
svrsqp_configure(test_package_client)
target_link_libraries(test_package_client PRIVATE svrsqp::svrsqp)
