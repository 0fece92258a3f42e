target_sources(
  sofm_objects
  PRIVATE buffer.cpp check_options.cpp control.cpp names.cpp parallel.cpp solve.cpp
          solve_batch.cpp sort.cpp system.cpp)
set_source_files_properties(system.cpp TARGET_DIRECTORY sofm_objects
                            PROPERTIES COMPILE_DEFINITIONS SOFM_VERSION="${PROJECT_VERSION}")
