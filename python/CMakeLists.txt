find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(svrsqp_python NB_SUPPRESS_WARNINGS
  src/datasets.cpp src/differences.cpp src/minimize.cpp src/models.cpp src/module.cpp src/run.cpp)
svrsqp_configure(svrsqp_python)
target_link_libraries(svrsqp_python PRIVATE svrsqp_static)
target_include_directories(svrsqp_python PRIVATE ${PROJECT_SOURCE_DIR}/src)  # For some headers of data/
# Only the module's entry point is exported, so that our libraries never meet another module's copies.
target_link_options(svrsqp_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
set_target_properties(svrsqp_python PROPERTIES
  OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/svrsqp)
if(TARGET nanobind-static)
  set_target_properties(nanobind-static PROPERTIES
    UNITY_BUILD ${SVRSQP_UNITY}
    UNITY_BUILD_BATCH_SIZE 0
    EXPORT_COMPILE_COMMANDS OFF)
endif()

if(SKBUILD)
  install(TARGETS svrsqp_python LIBRARY DESTINATION svrsqp)
  install(TARGETS svrsqp_cli RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  return()
endif()

# With links to the sources beside the module, this folder can go on PYTHONPATH.
file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} svrsqp/*.py)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/svrsqp)
foreach(source ${sources})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${CMAKE_CURRENT_BINARY_DIR}/${source} SYMBOLIC)
endforeach()
