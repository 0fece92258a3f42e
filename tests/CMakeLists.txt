include(GoogleTest)

add_library(sofm_test_support STATIC support/instances.cpp)
sofm_compiler_options(sofm_test_support)
target_link_libraries(sofm_test_support PUBLIC sofm_objects GTest::gmock GTest::gtest_main)

# Builds the sources into one test program, with access to the library's internals.
function(sofm_add_tests name)
  add_executable(${name} ${ARGN})
  sofm_compiler_options(${name})
  target_link_libraries(${name} PRIVATE sofm_objects sofm_test_support)
  # The time goes into the library; optimizing the tests themselves only slows the build.
  target_compile_options(${name} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O0>)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

foreach(folder problem run io map search methods)
  add_subdirectory(cpu/${folder})
endforeach()
add_subdirectory(cuda)
if(SOFM_BUILD_PROGRAMS)
  add_subdirectory(cli)
endif()
