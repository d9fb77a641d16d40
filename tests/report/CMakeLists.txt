svrsqp_test(report
  SOURCES format_test.cpp model_file_test.cpp output_file_test.cpp overwrite_test.cpp
  USES svrsqp_report nlohmann_json::nlohmann_json)
target_compile_definitions(test_report PRIVATE SVRSQP_MODEL_V1="${CMAKE_CURRENT_SOURCE_DIR}/model_v1.json")
