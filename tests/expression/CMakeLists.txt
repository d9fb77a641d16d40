svrsqp_test(expression
  SOURCES conditions_test.cpp derivatives_test.cpp errors_test.cpp language_test.cpp levels_test.cpp
          meaning_test.cpp size_test.cpp structure_test.cpp
  USES svrsqp_expression)
