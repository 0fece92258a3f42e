#include "cpu/search/lin_kernighan/move_finder.hpp"

#include "cpu/search/lin_kernighan/move_shapes.hpp"

namespace sofm::search {
namespace {

/// The depth is a template argument, so that each level has its own code and branch history.
template <int most_edges>
class MoveFinder {
 public:
  MoveFinder(const LinkedTour& tour, const Prices& prices, Node t1, Node t2)
      : tour_(tour),
        prices_(prices),
        size_(tour.size()),
        backwards_(tour.next(t1) == t2 ? 0 : -1),
        origin_(tour.position(t2) ^ backwards_) {
    t_[0] = t1;
    t_[1] = t2;
    const ShapeTable& table = extra_subtours();
    for (int edges = 2; edges <= most_edges; ++edges) extra_subtours_[edges] = table[edges].data();
  }

  Move find(Cost gain) {
    move_.improves = extend<1>(gain, 0);
    return move_;
  }

 private:
  /// Steps along the tour from t2; t1 is last.
  [[nodiscard]] int distance_along(Node node) const {
    const int distance = (tour_.position(node) ^ backwards_) - origin_;
    return distance + (size_ & distance >> 31);
  }

  template <int edges>
  void record(Cost gain) {
    std::array<Node, std::size_t{2} * edges> ends{};
    std::copy_n(t_.begin(), ends.size(), ends.begin());
    move_.exchange = Exchange::sequential(ends);
    move_.open_gain = gain;
  }

  /// The gain that is left once t1 is joined to `last`; 0 if subtours would remain.
  [[nodiscard]] Cost close(Cost gain, Node last, int extra_subtours) const {
    // With t1 first, a whole search reads one row of a matrix.
    return extra_subtours == 0 ? gain - prices_.base_price(t_[0], last) : 0;
  }

  /// Tries each way to add an edge to the `edges` that have left. The names are those of the first
  /// level: t2-t3 enters, t3-t4 leaves, and t4-t1 would close the tour.
  template <int edges>
  bool extend(Cost gain, int shape) {
    const Node t2 = t_[2 * edges - 1];
    const std::array<Node, 2> linked = tour_.links(t2).nodes;
    for (const Prices::Candidate* candidate = prices_.sorted_candidates(t2);
         candidate->price < gain; ++candidate) {
      const Node t3 = candidate->node;
      if (t3 == linked[0] || t3 == linked[1]) continue;
      const int along = distance_along(t3);
      int rank = 0;
      // Bit 0: the link before the node has left already. Bit 1: the link after it.
      int gone = static_cast<int>(along == 0) | static_cast<int>(along == size_ - 1) << 1;
      for (int edge = 1; edge < edges; ++edge) {
        rank += static_cast<int>(cuts_[edge] <= along);
        gone |= static_cast<int>(cuts_[edge] == along) | static_cast<int>(cuts_[edge] == along + 1)
                                                             << 1;
      }
      const int backward_shape = extend_shape(shape, edges, rank, false);
      const std::uint8_t* subtours = extra_subtours_[edges + 1] + backward_shape;
      constexpr int mendable = most_edges - edges - 1;
      int ways = (static_cast<int>(subtours[0] <= mendable) |
                  static_cast<int>(subtours[1] <= mendable) << 1) &
                 ~gone;
      const LinkedTour::Links& links = tour_.links(t3);
      const int backward_side = tour_.forward_side(t3) ^ 1 ^ (backwards_ & 1);
      for (; ways != 0; ways &= ways - 1) {
        const int forward = ~ways & 1;
        const int side = backward_side ^ forward;
        if (links.prices[side] == LinkedTour::locked) continue;
        const Node t4 = links.nodes[side];
        const Cost new_gain = gain - candidate->price + links.prices[side];
        t_[2 * edges] = t3;
        t_[2 * edges + 1] = t4;
        const Cost closed_gain = close(new_gain, t4, subtours[forward]);
        if (closed_gain > 0 && closed_gain > prices_.edge_penalty(t4, t_[0])) {
          record<edges + 1>(new_gain);
          return true;
        }
        if constexpr (mendable > 0) {
          cuts_[edges] = along + forward;
          if (extend<edges + 1>(new_gain, backward_shape + forward)) return true;
        } else {
          const Cost spare_gain = new_gain - prices_.sorted_candidates(t4)->price;
          // Weighing in the closing edge keeps a chain near t1, where it can end.
          const Cost promise = spare_gain + (closed_gain - spare_gain) / 3;
          if (spare_gain > 0 && promise > promise_) {
            promise_ = promise;
            record<most_edges>(new_gain);
          }
        }
      }
    }
    return false;
  }

  const LinkedTour& tour_;
  const Prices& prices_;
  int size_;
  /// -1 if t2 comes before t1, else 0.
  int backwards_;
  int origin_;
  std::array<const std::uint8_t*, most_edges + 1> extra_subtours_{};
  /// t1, t2 and so on, from index 0.
  std::array<Node, 2 * most_edges> t_{};
  /// For each edge that has left, distance_along() of its later end.
  std::array<int, most_edges> cuts_{};
  Cost promise_ = -Prices::unaffordable;
  Move move_;
};

}  // namespace

Move find_move(const LinkedTour& tour, const Prices& prices, Node t1, Node t2, Cost gain,
               int edges) {
  switch (edges) {
    case 2:
      return MoveFinder<2>(tour, prices, t1, t2).find(gain);
    case 3:
      return MoveFinder<3>(tour, prices, t1, t2).find(gain);
    case 4:
      return MoveFinder<4>(tour, prices, t1, t2).find(gain);
    default:
      return MoveFinder<5>(tour, prices, t1, t2).find(gain);
  }
}

}  // namespace sofm::search
