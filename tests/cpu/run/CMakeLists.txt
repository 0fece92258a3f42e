sofm_add_tests(run_tests parallel_test.cpp solve_batch_test.cpp solve_test.cpp)
