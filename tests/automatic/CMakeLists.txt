svrsqp_test(automatic
  SOURCES
    certificate.cpp
    checks.cpp
    constraints_test.cpp
    curvature_test.cpp
    data_test.cpp
    endings_test.cpp
    faults_test.cpp
    inequalities_test.cpp
    random_programs.cpp
    reference_test.cpp
    sampling_test.cpp
    scaling_test.cpp
    shapes.cpp
    starts_test.cpp
  USES svrsqp_test_support)
target_include_directories(test_automatic PRIVATE ${svrsqp_SOURCE_DIR}/examples)
