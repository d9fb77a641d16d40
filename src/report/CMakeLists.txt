svrsqp_component(report
  SOURCES iterations.cpp json.cpp output_file.cpp summary.cpp
  USES svrsqp_data svrsqp_solver nlohmann_json::nlohmann_json)
