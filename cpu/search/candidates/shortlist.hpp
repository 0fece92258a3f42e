#pragma once

#include <limits>
#include <vector>

namespace sofm::search {

/// The `count` cheapest of the numbers 0 to `size` - 1, cheapest first. Ties go to those that come
/// first from `start` on: were it always 0, a few nodes would be everyone's neighbours.
template <class Price, class PriceOf>
void shortlist(int size, int start, int count, const PriceOf& price_of,
               std::vector<std::pair<Price, int>>& cheapest) {
  cheapest.clear();
  Price to_beat = std::numeric_limits<Price>::max();
  const auto scan = [&](int begin, int end) {
    for (int index = begin; index < end; ++index) {
      const Price price = price_of(index);
      if (price >= to_beat) continue;
      if (std::ssize(cheapest) < count) cheapest.emplace_back();
      auto place = cheapest.end() - 1;
      for (; place != cheapest.begin() && price < place[-1].first; --place) *place = place[-1];
      *place = {price, index};
      if (std::ssize(cheapest) == count) to_beat = cheapest.back().first;
    }
  };
  scan(start, size);
  scan(0, start);
}

}  // namespace sofm::search
