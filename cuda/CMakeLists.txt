if(NOT SOFM_CUDA)
  target_sources(sofm_objects PRIVATE no_cuda.cpp)
  return()
endif()

sofm_cuda_options(sofm_objects)
target_sources(
  sofm_objects
  PRIVATE backend.cpp device_api.cpp
          map/block_map.cu map/cities.cu map/grid_map.cpp map/update.cu map/winners.cu
          problem/instances.cu
          run/job.cpp run/primitives.cu run/queue.cpp run/runtime.cpp
          search/finish.cu)

if(SOFM_NVTX)
  set_source_files_properties(run/queue.cpp TARGET_DIRECTORY sofm_objects
                              PROPERTIES COMPILE_DEFINITIONS SOFM_NVTX)
endif()
