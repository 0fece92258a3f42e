#pragma once

#include <cstdint>
#include <string_view>

#include <sofm/instance.hpp>

namespace sofm::cli {

/// Generated cities have whole coordinates in a square of this side.
inline constexpr int generated_side = 1'000'000;

enum class Distribution {
  uniform,
  clustered,  ///< Normal about one centre for every hundred cities.
  grid,       ///< A square lattice filled row by row, listed in random order.
};

std::string_view to_string(Distribution distribution);

/// An EUC_2D instance of `count` cities, from 1 to max_cities. The seed alone decides them.
Instance generate(Distribution distribution, int count, std::uint64_t seed);

}  // namespace sofm::cli
