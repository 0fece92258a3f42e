# Run with -DROOT=checkout -DOUTPUT=file. The file is touched only if its content changes.

set(commit)
if(EXISTS ${ROOT}/.git)
  execute_process(COMMAND git -C ${ROOT} describe --always --dirty OUTPUT_VARIABLE commit
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()
file(READ ${ROOT}/instances/optima.csv optima)

file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT [[
#include "bench/build_facts.hpp"
const char* sofm::bench::built_commit() { return R"fact(@commit@)fact"; }
const char* sofm::bench::bundled_optima() { return R"fact(@optima@)fact"; }
]])
