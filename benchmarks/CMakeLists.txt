add_library(benchmark_plain_read STATIC drivers/plain_read.cpp)
svrsqp_configure(benchmark_plain_read)
target_compile_options(benchmark_plain_read PRIVATE -O3 -march=native)
target_link_libraries(benchmark_plain_read PRIVATE OpenMP::OpenMP_CXX)

# Built as users get the library, without -march=native. The static component has the ablation's switches.
add_executable(svrsqp_driver drivers/svrsqp_driver.cpp)
svrsqp_configure(svrsqp_driver)
target_link_libraries(svrsqp_driver PRIVATE svrsqp_model benchmark_plain_read nlohmann_json::nlohmann_json)

if(SVRSQP_MPI)
  add_library(count_traffic MODULE drivers/count_traffic.cpp)
  svrsqp_configure(count_traffic)
  target_link_libraries(count_traffic PRIVATE MPI::MPI_CXX)
endif()

find_package(PkgConfig)
if(PkgConfig_FOUND)
  pkg_check_modules(ipopt IMPORTED_TARGET openblas ipopt)
endif()
if(NOT ipopt_FOUND)
  message(WARNING "pkg-config finds no Ipopt or no OpenBLAS, so ipopt_driver will not be built")
  return()
endif()
add_executable(ipopt_driver drivers/ipopt_driver.cpp drivers/native_logistic.cpp)
svrsqp_configure(ipopt_driver)
# GCC 12 warns about its own AVX-512 intrinsics.
target_compile_options(ipopt_driver PRIVATE -O3 -march=native
  "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
target_compile_definitions(ipopt_driver PRIVATE EIGEN_DONT_PARALLELIZE)
target_link_libraries(ipopt_driver PRIVATE
  PkgConfig::ipopt Eigen3::Eigen OpenMP::OpenMP_CXX nlohmann_json::nlohmann_json)
