target_sources(sofm_objects PRIVATE control.cpp names.cpp parallel.cpp)
