target_sources(
  sofm_objects
  PRIVATE buffer.cpp control.cpp parallel.cpp posix.cpp rehearsal.cpp resources.cpp sort.cpp
          worker_pool.cpp)
