#pragma once

// R. Jonker and A. Volgenant, "A shortest augmenting path algorithm for dense and sparse linear
// assignment problems", 1987.

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "cpu/base/control.hpp"
#include "cpu/search/model/links.hpp"

namespace sofm::search {

/// Successors for the cities of a split problem, and the dual variables that prove them cheapest.
/// Rows are the cities as they are left, columns as they are arrived at.
struct Matching {
  static constexpr int none = -1;

  /// Of the fixed edges alone.
  explicit Matching(const Problem& problem);

  [[nodiscard]] int size() const { return static_cast<int>(column_of.size()); }
  // Once every row has a column.
  [[nodiscard]] Links links() const;
  [[nodiscard]] Cost cost(const Problem& problem) const;

  std::vector<int> column_of;
  std::vector<int> row_of;
  std::vector<Cost> row_dual;
  std::vector<Cost> column_dual;
  /// The columns that must keep their rows.
  std::vector<char> settled;
};

/// Completes a Matching a row at a time, by shortest augmenting paths along a short list of each
/// row's cheapest arcs.
class Matcher {
 public:
  struct Arc {
    Cost cost;
    int column;
    bool barred = false;
  };

  /// Both must outlive this.
  Matcher(const Problem& problem, Control& control);

  /// Lists the row's arcs that are cheapest under the matching's duals.
  void list_arcs(int row, const Matching& matching);
  /// The row's listed arc to that column; it is added if need be.
  Arc& arc(int row, int column);

  /// Matches the row in the cheapest way of all. Column duals only fall, so a list needs renewing
  /// only when the search reaches the price at which it ended.
  /// Returns false if Control stopped it.
  bool augment(int row, Matching& matching);

  /// Matches the row by listed arcs that are not barred, and returns by how much that raises the
  /// duals' sum. Returns nothing, and changes nothing, unless that is less than `limit`.
  std::optional<Cost> augment_within(Cost limit, int row, Matching& matching);

  /// The arcs looked at so far.
  [[nodiscard]] std::int64_t work() const { return work_; }

  static constexpr Cost unreachable = std::numeric_limits<Cost>::max() / 2;

 private:
  struct Row {
    std::vector<Arc> arcs;
    /// No unlisted arc costs less than this above its column's dual.
    Cost unlisted = -unreachable;
  };
  struct Label {
    Cost distance = unreachable;
    int from = Matching::none;
    bool closed = false;
  };
  struct Event {
    Cost distance;
    /// The order among equals: a free column, a matched one, the end of a row's list.
    enum Kind : std::uint8_t { free_column, matched_column, end_of_list } kind;
    int index;

    auto operator<=>(const Event&) const = default;
  };

  std::optional<Cost> search(int start, Cost limit, bool renews, Matching& matching);
  void scan(int row, Cost distance, Cost& limit, bool renews, const Matching& matching);
  void list_arcs(int row, int count, const Matching& matching);
  void take_path(int start, int end, Matching& matching);

  const Problem& problem_;
  Control& control_;
  std::vector<Row> rows_;
  std::vector<Label> labels_;
  std::vector<int> labelled_;
  std::vector<Event> heap_;
  std::vector<Node> arrivals_;
  std::vector<Cost> costs_;
  std::vector<std::pair<Cost, int>> cheapest_;
  std::int64_t work_ = 0;
};

}  // namespace sofm::search
