#include "tests/cli/program.hpp"

#include <sys/wait.h>

#include <cstdlib>

namespace sofm::test {

std::string Program::preamble() const {
  return "PATH='" SOFM_PROGRAM_FOLDER "':$PATH CASES='" SOFM_CASES "'; cd '" +
         folder.path().string() + "'; ";
}

Outcome Program::run(const std::string& command) {
  const ScratchFolder streams;
  const std::string output = streams.path() / "output";
  const std::string errors = streams.path() / "errors";
  const std::string line =
      preamble() + "(" + command + ") </dev/null >'" + output + "' 2>'" + errors + "'";
  const int status = std::system(line.c_str());  // NOLINT(bugprone-command-processor)
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents_of(output), contents_of(errors)};
}

std::string member(const std::string& json, const std::string& key) {
  const std::size_t place = json.find('"' + key + "\":");
  if (place == std::string::npos) return "missing";
  const std::size_t first = place + key.size() + 3;
  return json.substr(first, json.find_first_of(",}", first) - first);
}

}  // namespace sofm::test
