svrsqp_component(expression
  SOURCES chain.cpp compile.cpp condition.cpp curvature.cpp date_keys.cpp formula.cpp functions.cpp groups.cpp
          level_keys.cpp levels.cpp lexer.cpp linear_rows.cpp lipschitz.cpp names.cpp nonlinear_rows.cpp ordering.cpp
          pairing.cpp parser.cpp piece_columns.cpp row_comparison.cpp source.cpp stage.cpp sweep.cpp tokens.cpp tree.cpp
          variables.cpp
  USES svrsqp_data svrsqp_solver FastFloat::fast_float)
