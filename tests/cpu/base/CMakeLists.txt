sofm_add_tests(base_tests parallel_test.cpp resources_test.cpp sort_test.cpp)
