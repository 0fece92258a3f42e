if(NOT SOFM_CUDA)
  return()
endif()

add_executable(
  sofm_gpu_tests batch_test.cpp call.cpp cases.cpp device.cpp device_api_test.cpp finish_test.cpp
                 same_tour_test.cpp winners_test.cpp)
sofm_compiler_options(sofm_gpu_tests)
target_link_libraries(sofm_gpu_tests PRIVATE sofm_objects sofm_test_support)
target_compile_options(sofm_gpu_tests PRIVATE -O0)
if(SOFM_REQUIRE_GPU)
  set_source_files_properties(device.cpp PROPERTIES COMPILE_DEFINITIONS SOFM_REQUIRE_GPU)
endif()

# This property is what gtest_discover_tests() puts before each test, also without cross-compiling.
set_target_properties(sofm_gpu_tests PROPERTIES CROSSCOMPILING_EMULATOR "${SOFM_GPU_LAUNCHER}")
gtest_discover_tests(
  sofm_gpu_tests NO_PRETTY_VALUES
  DISCOVERY_MODE PRE_TEST
  DISCOVERY_TIMEOUT 300
  PROPERTIES LABELS gpu)
