include(FetchContent)

# Defines TARGET, unless a parent project has: from the system's package `name`, or else from a pinned release.
# With HEADERS, that folder of the release is all that is used. Otherwise its CMake project (in SUBDIR) is built
# as a static library, with the variables in DISABLE off, and BUILDS is its own name for TARGET.
function(svrsqp_dependency name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TARGET;VERSION;REPOSITORY;TAG;HEADERS;SUBDIR;BUILDS" "DISABLE")
  if(NOT TARGET ${arg_TARGET})
    find_package(${name} ${arg_VERSION} CONFIG QUIET)
  endif()
  if(TARGET ${arg_TARGET})
    return()
  endif()

  message(STATUS "${name} is not installed: fetching ${arg_TAG} from ${arg_REPOSITORY}")
  # A SOURCE_SUBDIR that does not exist makes this a download alone.
  FetchContent_Declare(${name} GIT_REPOSITORY ${arg_REPOSITORY} GIT_TAG ${arg_TAG} SOURCE_SUBDIR download-only)
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR source BINARY_DIR binary)

  if(arg_HEADERS)
    add_library(${arg_TARGET} INTERFACE IMPORTED GLOBAL)
    target_include_directories(${arg_TARGET} INTERFACE ${source}/${arg_HEADERS})
    return()
  endif()
  set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)  # option() leaves the variables below as they are
  set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  foreach(variable BUILD_SHARED_LIBS BUILD_TESTING ${arg_DISABLE})
    set(${variable} OFF)
  endforeach()
  add_subdirectory(${source}/${arg_SUBDIR} ${binary} EXCLUDE_FROM_ALL SYSTEM)
  if(NOT TARGET ${arg_TARGET})
    add_library(${arg_TARGET} ALIAS ${arg_BUILDS})
  endif()
endfunction()

# These come with the compiler or the operating system.
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)

svrsqp_dependency(Eigen3 VERSION 3.4 TARGET Eigen3::Eigen
  REPOSITORY https://gitlab.com/libeigen/eigen.git TAG 3.4.0 HEADERS .)
svrsqp_dependency(nlohmann_json VERSION 3.11 TARGET nlohmann_json::nlohmann_json
  REPOSITORY https://github.com/nlohmann/json.git TAG v3.11.2 HEADERS include)
svrsqp_dependency(FastFloat TARGET FastFloat::fast_float
  REPOSITORY https://github.com/fastfloat/fast_float.git TAG v3.9.0 HEADERS include)
svrsqp_dependency(fmt VERSION 9 TARGET fmt::fmt
  REPOSITORY https://github.com/fmtlib/fmt.git TAG 9.1.0)
svrsqp_dependency(hwy VERSION 1.0.3 TARGET hwy::hwy
  REPOSITORY https://github.com/google/highway.git TAG 1.0.3 BUILDS hwy
  DISABLE HWY_ENABLE_CONTRIB HWY_ENABLE_EXAMPLES HWY_ENABLE_INSTALL HWY_ENABLE_TESTS)

find_path(SVRSQP_XXHASH_FOLDER xxhash.h)  # Its header is all that is used, and few systems have its CMake package
if(SVRSQP_XXHASH_FOLDER AND NOT TARGET xxHash::xxhash)
  add_library(xxHash::xxhash INTERFACE IMPORTED GLOBAL)
  target_include_directories(xxHash::xxhash INTERFACE ${SVRSQP_XXHASH_FOLDER})
endif()
svrsqp_dependency(xxHash TARGET xxHash::xxhash
  REPOSITORY https://github.com/Cyan4973/xxHash.git TAG v0.8.2 HEADERS .)

find_path(SVRSQP_UTF8PROC_FOLDER utf8proc.h)  # Its CMake package is newer than Debian 12
find_library(SVRSQP_UTF8PROC_LIBRARY utf8proc)
if(SVRSQP_UTF8PROC_FOLDER AND SVRSQP_UTF8PROC_LIBRARY AND NOT TARGET utf8proc::utf8proc)
  add_library(utf8proc::utf8proc UNKNOWN IMPORTED GLOBAL)
  set_target_properties(utf8proc::utf8proc PROPERTIES IMPORTED_LOCATION ${SVRSQP_UTF8PROC_LIBRARY})
  target_include_directories(utf8proc::utf8proc INTERFACE ${SVRSQP_UTF8PROC_FOLDER})
endif()
svrsqp_dependency(utf8proc TARGET utf8proc::utf8proc
  REPOSITORY https://github.com/JuliaStrings/utf8proc.git TAG v2.8.0 BUILDS utf8proc DISABLE UTF8PROC_INSTALL)

add_library(svrsqp_zstd INTERFACE)
find_package(zstd CONFIG QUIET)
if(TARGET zstd::libzstd_shared)
  target_link_libraries(svrsqp_zstd INTERFACE zstd::libzstd_shared)
else()
  svrsqp_dependency(zstd TARGET zstd::libzstd_static
    REPOSITORY https://github.com/facebook/zstd.git TAG v1.5.6 SUBDIR build/cmake BUILDS libzstd_static
    DISABLE ZSTD_BUILD_PROGRAMS ZSTD_BUILD_SHARED ZSTD_BUILD_TESTS)
  target_link_libraries(svrsqp_zstd INTERFACE zstd::libzstd_static)
endif()

if(SVRSQP_BUILD_CLI)
  svrsqp_dependency(CLI11 VERSION 2.1 TARGET CLI11::CLI11
    REPOSITORY https://github.com/CLIUtils/CLI11.git TAG v2.1.2 HEADERS include)
endif()
if(SVRSQP_BUILD_TESTS)
  svrsqp_dependency(GTest TARGET GTest::gmock
    REPOSITORY https://github.com/google/googletest.git TAG release-1.12.1 DISABLE INSTALL_GTEST)
  svrsqp_dependency(rapidcheck TARGET rapidcheck
    REPOSITORY https://github.com/emil-e/rapidcheck.git TAG ff6af6fc683159deb51c543b065eba14dfcf329b)
endif()
if(SVRSQP_BUILD_BENCHMARKS)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
endif()

if(SVRSQP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)  # The C interface is all that is used
  find_package(MPI REQUIRED COMPONENTS CXX)
endif()
