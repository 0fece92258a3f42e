#pragma once

#include <utility>
#include <vector>

namespace sofm {

/// Union-find over the numbers 0 to count - 1.
class DisjointSets {
 public:
  explicit DisjointSets(int count) : parent_(count, -1) {}

  /// Starts afresh, in the same memory.
  void reset(int count) { parent_.assign(count, -1); }

  int find(int element) {
    while (parent_[element] >= 0) {
      const int parent = parent_[element];
      if (parent_[parent] < 0) return parent;
      element = parent_[element] = parent_[parent];
    }
    return element;
  }

  /// Returns false if both were in one set already.
  bool unite(int a, int b) {
    a = find(a);
    b = find(b);
    if (a == b) return false;
    if (parent_[a] > parent_[b]) std::swap(a, b);
    parent_[a] += parent_[b];
    parent_[b] = a;
    return true;
  }

 private:
  std::vector<int> parent_;  // A root holds its set's size, negated.
};

}  // namespace sofm
