svrsqp_component(report
  SOURCES checkpoint_file.cpp checkpointed_fit.cpp convert.cpp
          iterations.cpp json.cpp model_reader.cpp model_writer.cpp output_file.cpp overwrite_check.cpp
          predictions.cpp reading.cpp summary.cpp wording.cpp
          html/chart.cpp html/coefficients.cpp html/constraints.cpp html/convergence.cpp html/markup.cpp html/page.cpp
  USES svrsqp_data svrsqp_model svrsqp_solver nlohmann_json::nlohmann_json ZLIB::ZLIB)
