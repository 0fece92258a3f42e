sofm_add_tests(map_tests map_test.cpp rules_test.cpp same_tour_test.cpp)
