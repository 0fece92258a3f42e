#pragma once

#include <cstdint>
#include <functional>

#include "cpu/base/parallel.hpp"
#include "cpu/map/arithmetic.hpp"
#include "cpu/map/planes.hpp"

namespace sofm::map {

/// The cities won by a run of consecutive neurons.
struct BlockSums {
  int first = 0;
  int size = 0;
  /// For each neuron in turn: its count, then the sum of to_fixed() along each axis.
  const Fixed* values = nullptr;
};

/// Sums cities by winner and hands the sums to `consume`, block by block and from several threads.
/// Each block is summed by one thread in its cache, so nothing is atomic.
void sum_by_winner(const Cloud& cities, const int* winners, int neurons, Team team,
                   const std::function<void(const BlockSums&)>& consume);

}  // namespace sofm::map
