svrsqp_component(solver
  SOURCES
    check_derivatives.cpp
    constraint_stack.cpp
    constraints.cpp
    evaluation.cpp
    monitor.cpp
    objective.cpp
    options.cpp
    row_space.cpp
    sampling.cpp
    solve.cpp
    published/kkt_system.cpp
    published/lipschitz.cpp
    published/published_method.cpp
    published/step_size.cpp
    published/update_rule.cpp
  USES svrsqp_kernels)
