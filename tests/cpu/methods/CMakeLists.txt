sofm_add_tests(methods_tests paper_steps_test.cpp properties_test.cpp quality_test.cpp)
