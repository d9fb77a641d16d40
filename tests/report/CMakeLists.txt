svrsqp_test(report
  SOURCES format_test.cpp output_file_test.cpp
  USES svrsqp_report nlohmann_json::nlohmann_json)
