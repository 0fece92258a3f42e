target_sources(sofm_objects PRIVATE no_cuda.cpp)
