#pragma once

#include <string>
#include <vector>

#include <sofm/instance.hpp>

namespace sofm::io {

/// Notices for coordinates that do not suit the EDGE_WEIGHT_TYPE that their file states.
std::vector<std::string> doubts_of_metric(const Instance& instance);

}  // namespace sofm::io
