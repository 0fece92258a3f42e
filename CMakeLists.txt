cmake_minimum_required(VERSION 3.25)
project(
  sofm
  VERSION 0.1.0
  DESCRIPTION "A solver for the travelling salesman problem in C++ and CUDA"
  LANGUAGES CXX)

option(SOFM_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SOFM_WARNINGS_AS_ERRORS "Fail the build on any compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/compiler_options.cmake)
include(cmake/dependencies.cmake)
include(cmake/cuda.cmake)

# Tests and benchmarks link the objects, so that they reach the hidden symbols of a shared build.
add_library(sofm_objects OBJECT)
sofm_compiler_options(sofm_objects)
set_target_properties(sofm_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(sofm_objects PUBLIC include ${PROJECT_SOURCE_DIR})
target_link_libraries(sofm_objects PUBLIC ${SOFM_DEPENDENCIES})

add_library(sofm $<TARGET_OBJECTS:sofm_objects>)
add_library(sofm::sofm ALIAS sofm)
target_compile_features(sofm PUBLIC cxx_std_17)
target_include_directories(sofm PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(sofm PRIVATE ${SOFM_DEPENDENCIES})

foreach(folder problem run io map search methods)
  add_subdirectory(cpu/${folder})
endforeach()
add_subdirectory(cuda)
add_subdirectory(cli)
add_subdirectory(bench)

if(SOFM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
