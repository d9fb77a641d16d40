# Eigen picks its allocator from the instruction set. Pinning the alignment lets a vector made in the portable
# library be freed by a client built with -march=native.
set(SVRSQP_PUBLIC_DEFINITIONS EIGEN_MAX_ALIGN_BYTES=64)

# The language level, warnings and sanitizers of every target in this project.
function(svrsqp_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF
    UNITY_BUILD ${SVRSQP_UNITY}
    UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
  if(SVRSQP_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(SVRSQP_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# One folder of src/, as the static library svrsqp_<name>. It sees only what it USES.
function(svrsqp_component name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  set(target svrsqp_${name})
  add_library(${target} STATIC EXCLUDE_FROM_ALL ${arg_SOURCES})
  svrsqp_configure(${target})
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${target} PUBLIC ${svrsqp_SOURCE_DIR}/include ${svrsqp_SOURCE_DIR}/src)
  target_compile_definitions(${target} PUBLIC ${SVRSQP_PUBLIC_DEFINITIONS} EIGEN_DONT_PARALLELIZE)
  target_link_libraries(${target} PUBLIC Eigen3::Eigen fmt::fmt ${arg_USES})
endfunction()
