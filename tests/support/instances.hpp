#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <vector>

#include <sofm/evaluate.hpp>
#include <sofm/instance.hpp>

namespace sofm::test {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// `count` points, uniform in a cube of the given side.
std::vector<double> random_coordinates(int count, int dimensions, std::uint64_t seed,
                                       double side = 1000);

Instance random_instance(int count, std::uint64_t seed, Metric metric = Metric::euclidean);

/// Whole weights from 1 to 1000 that obey no triangle inequality.
Instance random_matrix(int count, std::uint64_t seed, bool symmetric);

/// The least length of a valid tour, by trying every order; infinite if there is none.
double shortest_by_enumeration(const Instance& instance, const Route& route = {});

/// The folder that SOFM_TSPLIB_DIR names. A test that gets nothing calls GTEST_SKIP.
std::optional<std::filesystem::path> tsplib_folder();

}  // namespace sofm::test
