# Builds client/ in a temporary folder, as a user would. ROUTE says how it gets the library.

execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

function(step)
  execute_process(COMMAND ${ARGV} RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    file(REMOVE_RECURSE ${work})
    list(JOIN ARGV " " command)
    message(FATAL_ERROR "${command}: ${status}")
  endif()
endfunction()

function(build_client)
  step(${CMAKE_COMMAND} -S ${work}/client -B ${work}/build -G ${GENERATOR} -DCMAKE_CXX_COMPILER=${COMPILER} ${ARGV})
  step(${CMAKE_COMMAND} --build ${work}/build --parallel 1)
endfunction()

file(COPY ${CMAKE_CURRENT_LIST_DIR}/client DESTINATION ${work})

if(ROUTE STREQUAL "installed")
  step(${CMAKE_COMMAND} --install ${BUILD} --config "${CONFIG}" --prefix ${work}/staged)
  file(RENAME ${work}/staged ${work}/prefix)  # The package must not remember where it was installed
  build_client(-DCMAKE_PREFIX_PATH=${work}/prefix)
  step(${CMAKE_CTEST_COMMAND} --test-dir ${work}/build --output-on-failure --no-tests=error)
  if(HAS_COMMAND)
    step(${work}/prefix/bin/svrsqp --version)
  endif()
else()
  build_client(-DSVRSQP_CHECKOUT=${SOURCE})
endif()

file(REMOVE_RECURSE ${work})
