#include <cstdio>
#include <exception>
#include <span>
#include <string>

#include <sofm/error.hpp>

#include "bench/arguments.hpp"
#include "bench/context.hpp"
#include "cpu/io/output/atomic_file.hpp"

namespace sofm::bench {
namespace {

std::string joined(std::span<char*> arguments) {
  std::string line = "sofm-bench";
  for (const char* argument : arguments.subspan(1)) line.append(" ").append(argument);
  return line;
}

void write_file(const std::string& path, const std::string& text) {
  io::replace_file(path, [&](io::TextWriter& writer) { writer << text; });
}

int run_program(int count, char** arguments) {
  const Command command = parse_arguments(count, arguments);
  if (!command.benchmark) return 0;
  const bool json_file = !command.json.empty() && command.json != "-";
  if (json_file) io::check_replaceable(command.json);
  if (!command.plot.empty()) io::check_replaceable(command.plot);

  Report report = command.benchmark();
  report.context = describe_context(joined({arguments, arguments + count}), system_info());

  const std::string text = command.json == "-" ? to_json(report) : to_text(report);
  const bool printed = std::fputs(text.c_str(), stdout) >= 0 && std::fflush(stdout) == 0;
  if (json_file) write_file(command.json, to_json(report));
  if (!command.plot.empty()) write_file(command.plot, to_svg(report.charts));
  if (!printed) throw OutputError("cannot write to standard output");
  return report.failures.empty() ? 0 : 1;
}

int fail(const std::exception& error, int status) {
  std::fprintf(stderr, "sofm-bench: %s\n", error.what());
  return status;
}

}  // namespace
}  // namespace sofm::bench

int main(int count, char** arguments) {
  try {
    return sofm::bench::run_program(count, arguments);
  } catch (const sofm::InputError& error) {
    return sofm::bench::fail(error, 2);
  } catch (const std::exception& error) {
    return sofm::bench::fail(error, 3);
  }
}
