add_executable(svrsqp_cli
  arguments.cpp convert_command.cpp data_flags.cpp fit_command.cpp flags.cpp interrupt.cpp launcher.cpp main.cpp paths.cpp
  predict_command.cpp progress_bar.cpp run_log.cpp)
svrsqp_configure(svrsqp_cli)
set_target_properties(svrsqp_cli PROPERTIES OUTPUT_NAME svrsqp RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(svrsqp_cli PRIVATE svrsqp_static CLI11::CLI11 FastFloat::fast_float fmt::fmt)
if(SVRSQP_MPI)
  target_sources(svrsqp_cli PRIVATE cluster_mpi.cpp)
  target_link_libraries(svrsqp_cli PRIVATE MPI::MPI_CXX)
  # The other form, which is then never built, stays in compile_commands.json for clang-tidy.
  add_library(svrsqp_cli_alone OBJECT EXCLUDE_FROM_ALL cluster_none.cpp)
  svrsqp_configure(svrsqp_cli_alone)
  target_link_libraries(svrsqp_cli_alone PRIVATE svrsqp_static)
else()
  target_sources(svrsqp_cli PRIVATE cluster_none.cpp)
endif()
if(SVRSQP_INSTALL)
  install(TARGETS svrsqp_cli)
endif()
