sofm_add_tests(search_tests assignment_test.cpp candidates_test.cpp engine_test.cpp
               problem_test.cpp recombination_test.cpp)
