# Copies into the wheel what ${library} loads from the system, apart from the C and C++ runtimes.

file(
  GET_RUNTIME_DEPENDENCIES
  LIBRARIES ${library}
  RESOLVED_DEPENDENCIES_VAR needed
  PRE_EXCLUDE_REGEXES "^(ld-|lib(c|m|dl|rt|pthread|gcc_s|stdc[+][+]|c[+][+])[.])" "^/usr/lib/.*dylib")
foreach(link IN LISTS needed)
  get_filename_component(name ${link} NAME)
  file(REAL_PATH ${link} file)
  file(COPY_FILE ${file} ${CMAKE_INSTALL_PREFIX}/sofm_tsp/${name})
endforeach()
