// A sorted set in a packed-memory array that doubles and halves by itself.
//
// It stands for somebody else's code: it knows nothing of oll, keeps its cells private and in many vectors, and prints.

#ifndef DOUBLING_ARRAY_HPP
#define DOUBLING_ARRAY_HPP

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <utility>
#include <vector>

class DoublingArray {
 public:
  using Leaves = std::vector<std::vector<std::uint64_t>>;
  // A leaf has so many slots, and keeps its values at their start.
  static constexpr std::size_t LEAF = 16;

  std::size_t capacity() const { return leaves_.size() * LEAF; }

  // The leaves that the last call has changed: the first, and the one after the last.
  std::pair<std::size_t, std::size_t> last_window() const { return last_window_; }

  void add(std::uint64_t value) {
    std::size_t leaf = leaf_for(value);
    auto& values = leaves_[leaf];
    values.insert(std::lower_bound(values.begin(), values.end(), value), value);
    balance(leaf);
  }

  void remove(std::uint64_t value) {
    std::size_t leaf = leaf_for(value);
    auto& values = leaves_[leaf];
    values.erase(std::lower_bound(values.begin(), values.end(), value));
    balance(leaf);
  }

 private:
  // A window's density must stay between two limits, which close in from those of a leaf to those of the whole array.
  // No leaf of several is ever empty, so a search can go by their first values.
  static constexpr double LEAF_LEAST = 1.0 / LEAF;
  static constexpr double WHOLE_LEAST = 0.25;
  static constexpr double WHOLE_MOST = 0.75;

  Leaves leaves_ = Leaves(1);
  std::pair<std::size_t, std::size_t> last_window_;

  std::size_t leaf_for(std::uint64_t value) const {
    auto starts_before = [value](const auto& leaf) { return leaf.front() <= value; };
    return std::partition_point(leaves_.begin() + 1, leaves_.end(), starts_before) - leaves_.begin() - 1;
  }

  void balance(std::size_t leaf) {
    double levels = std::max(1.0, std::log2(leaves_.size()));
    for (std::size_t width = 1;; width *= 2) {
      std::size_t first = leaf / width * width;
      std::size_t count = 0;
      for (std::size_t index = first; index < first + width; index++) count += leaves_[index].size();
      double density = double(count) / (width * LEAF);
      double height = std::log2(width) / levels;
      bool is_dense = density > 1 - (1 - WHOLE_MOST) * height;
      bool is_sparse = leaves_.size() > 1 && density < LEAF_LEAST + (WHOLE_LEAST - LEAF_LEAST) * height;
      if (!is_dense && !is_sparse) return spread(first, width, width);
      if (width == leaves_.size()) return spread(0, width, is_dense ? 2 * width : width / 2);
    }
  }

  // Deals the values of some leaves evenly over as many, or those of all leaves over another number.
  void spread(std::size_t first, std::size_t width, std::size_t new_width) {
    std::vector<std::uint64_t> values;
    for (std::size_t index = first; index < first + width; index++) {
      values.insert(values.end(), leaves_[index].begin(), leaves_[index].end());
    }
    if (new_width != width) {
      leaves_.resize(new_width);
      std::printf("resized to %zu slots\n", capacity());
    }
    for (std::size_t index = 0; index < new_width; index++) {
      auto edge = [&](std::size_t leaf) { return values.begin() + leaf * values.size() / new_width; };
      leaves_[first + index].assign(edge(index), edge(index + 1));
    }
    last_window_ = {first, first + new_width};
  }
};

#endif
