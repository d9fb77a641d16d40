add_executable(svrsqp_worker worker.cpp)
svrsqp_configure(svrsqp_worker)
target_link_libraries(svrsqp_worker PRIVATE svrsqp_static nlohmann_json::nlohmann_json Threads::Threads)
