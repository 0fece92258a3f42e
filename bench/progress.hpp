#pragma once

#include <cstdio>
#include <string>

namespace sofm::bench {

/// A line on standard error, so that a long benchmark shows what it has done so far.
inline void print_progress(const std::string& line) {
  std::fputs((line + '\n').c_str(), stderr);
}

}  // namespace sofm::bench
