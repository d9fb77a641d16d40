svrsqp_component(expression
  SOURCES compile.cpp curvature.cpp functions.cpp lexer.cpp linear_rows.cpp lipschitz.cpp names.cpp
          nonlinear_rows.cpp parser.cpp source.cpp stage.cpp sweep.cpp tree.cpp
  USES svrsqp_data svrsqp_solver FastFloat::fast_float)
