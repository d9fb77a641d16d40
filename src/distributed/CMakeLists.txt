svrsqp_component(distributed SOURCES ranks.cpp)
