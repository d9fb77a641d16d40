if(NOT SVRSQP_BUILD_CLI)
  return()
endif()

svrsqp_test(cli
  SOURCES checkpoint_test.cpp closed_pipe_test.cpp cluster_test.cpp command.cpp convert_test.cpp errors_test.cpp
          escaping_test.cpp fit_test.cpp interrupt_test.cpp levels_test.cpp options_page_test.cpp overwrite_test.cpp
          predict_test.cpp real_tables_test.cpp
  USES svrsqp_static fmt::fmt nlohmann_json::nlohmann_json)
add_dependencies(test_cli svrsqp_cli)
target_compile_definitions(test_cli PRIVATE
  SVRSQP_COMMAND="$<TARGET_FILE:svrsqp_cli>"
  SVRSQP_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}"
  SVRSQP_MPIRUN="${SVRSQP_MPIRUN}"
  SVRSQP_OPTIONS_PAGE="${PROJECT_SOURCE_DIR}/docs/options.md")
