svrsqp_test(solver
  SOURCES
    accounting_test.cpp
    allocation_test.cpp
    arguments_test.cpp
    check_derivatives_test.cpp
    convergence_test.cpp
    distribute_test.cpp
    endings_test.cpp
    lipschitz_test.cpp
    properties_test.cpp
    published.cpp
    worked_example_test.cpp
  USES svrsqp_test_support svrsqp_allocation_counter)
