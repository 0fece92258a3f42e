foreach(case refusals mirror)
  add_test(NAME DownloadTsplib.${case} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/download-test ${case})
  set_tests_properties(DownloadTsplib.${case} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
