svrsqp_component(model
  SOURCES design.cpp fit.cpp labels.cpp linear_curvature.cpp linear_objective.cpp
          bounds.cpp group_means.cpp mean_predictions.cpp mean_rows.cpp model_constraints.cpp row_predictor.cpp
          huber_stages.cpp loss.cpp model.cpp null_model.cpp predict.cpp scorer.cpp
          centring.cpp collinear_columns.cpp row_sample.cpp mean_conflict.cpp column_profile.cpp separation.cpp start.cpp terms_model.cpp
          fit_identity.cpp mean_curvature.cpp row_collector.cpp streamed_terms.cpp terms.cpp
          inference/active_constraints.cpp inference/notes.cpp inference/null_space.cpp
          inference/pivoted_cholesky.cpp inference/row_moments.cpp inference/standard_errors.cpp
  USES svrsqp_data svrsqp_expression svrsqp_solver)
