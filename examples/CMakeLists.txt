foreach(name first_program robust_plane fit_file neural_ode)
  add_executable(${name} ${name}.cpp)
  svrsqp_configure(${name})
  target_link_libraries(${name} PRIVATE svrsqp::svrsqp)
endforeach()

# Each example checks its own answer, and says so in its exit status.
if(SVRSQP_BUILD_TESTS)
  add_test(NAME example.first_program COMMAND first_program)
  add_test(NAME example.robust_plane COMMAND robust_plane)
  add_test(NAME example.fit_file COMMAND fit_file ${CMAKE_CURRENT_SOURCE_DIR}/synthetic.libsvm)
  add_test(NAME example.neural_ode COMMAND neural_ode)
endif()
