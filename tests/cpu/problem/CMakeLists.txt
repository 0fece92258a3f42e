sofm_add_tests(problem_tests evaluate_test.cpp instance_test.cpp)
