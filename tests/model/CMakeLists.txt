svrsqp_test(model
  SOURCES bounds_test.cpp cancellation_test.cpp coded_rows_test.cpp conditioning_test.cpp conflicts_test.cpp
          divided_test.cpp fit_test.cpp labels_test.cpp linear_objective_test.cpp
          losses_test.cpp mean_predictions_test.cpp predict_test.cpp standard_errors_test.cpp
  USES svrsqp_test_support)
