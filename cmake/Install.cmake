include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/svrsqp)

install(TARGETS svrsqp EXPORT svrsqp)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/svrsqp TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)
install(EXPORT svrsqp NAMESPACE svrsqp:: FILE svrsqpTargets.cmake DESTINATION ${package_folder})

write_basic_package_version_file(${PROJECT_BINARY_DIR}/package/svrsqpConfigVersion.cmake
  COMPATIBILITY SameMinorVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/svrsqpConfig.cmake ${PROJECT_BINARY_DIR}/package/svrsqpConfigVersion.cmake
  DESTINATION ${package_folder})
