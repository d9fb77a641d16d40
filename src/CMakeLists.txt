set(components "")
foreach(component kernels distributed data expression solver model report)
  add_subdirectory(${component})
  if(TARGET svrsqp_${component})
    list(APPEND components svrsqp_${component})
  endif()
endforeach()

# The library is shared, and exports the public API alone: a client's own Eigen code, perhaps built for another
# instruction set, never mixes with ours, and Eigen is the only package that a client has to find.
add_library(svrsqp SHARED version.cpp)
add_library(svrsqp::svrsqp ALIAS svrsqp)
svrsqp_configure(svrsqp)
set_target_properties(svrsqp PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  CXX_VISIBILITY_PRESET hidden)
target_include_directories(svrsqp PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_definitions(svrsqp PUBLIC ${SVRSQP_PUBLIC_DEFINITIONS} PRIVATE SVRSQP_VERSION="${PROJECT_VERSION}")
target_link_libraries(svrsqp PUBLIC Eigen3::Eigen PRIVATE ${components})
# The archives bring their dependencies, but a linker takes from them only what is called. So name every object.
foreach(component ${components})
  target_sources(svrsqp PRIVATE $<TARGET_OBJECTS:${component}>)
endforeach()

# The same API as a static library, for the command and the Python module. It is not installed.
add_library(svrsqp_static STATIC EXCLUDE_FROM_ALL version.cpp)
svrsqp_configure(svrsqp_static)
set_target_properties(svrsqp_static PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(svrsqp_static PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(svrsqp_static
  PUBLIC ${SVRSQP_PUBLIC_DEFINITIONS}
  PRIVATE SVRSQP_VERSION="${PROJECT_VERSION}")
target_link_libraries(svrsqp_static PUBLIC Eigen3::Eigen PRIVATE ${components})
