// A short packed-memory array that speaks the protocol of docs/programs.md.
//
//     c++ -O2 -std=c++17 -o my-pma examples/program/pma.cpp
//     oll compare --workload bursts --program 'mine=./my-pma' --algorithm 'mine,mine leaf=32,pma'

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

using Number = std::int64_t;
constexpr Number FREE = -1;

class PackedArray {
 public:
  PackedArray(Number capacity, Number slots, Number leaf)
      : cells(slots, FREE), counts(slots + 1), is_written(slots), full_density(double(capacity) / slots), leaf(leaf) {}

  void prefill(Number count) {
    std::vector<Number> keys(count);
    for (Number key = 0; key < count; key++) keys[key] = key;
    spread(keys, 0, size());
  }

  void erase(Number rank) { set(slot_of(rank), FREE); }

  // The keys that have been written since the last call and are still there, as pairs of KEY SLOT.
  std::string answer() {
    std::string pairs;
    for (Number slot : written) {
      if (is_written[slot] && cells[slot] != FREE) pairs += std::to_string(cells[slot]) + ' ' + std::to_string(slot) + ' ';
      is_written[slot] = false;
    }
    written.clear();
    return pairs;
  }

  // Takes the free slot after the key before, or else spreads the smallest window that is sparse enough.
  void insert(Number key, Number rank) {
    Number next = rank > 0 ? slot_of(rank - 1) + 1 : 0;
    if (next < size() && cells[next] == FREE) return place(key, next);
    Number at = std::min(next, size() - 1);
    double levels = std::max(1.0, std::ceil(std::log2(double(size()) / leaf)));
    for (Number width = leaf, level = 0;; width *= 2, level++) {
      Number start = at / width * width;
      Number end = std::min(start + width, size());
      double limit = 1 - (1 - full_density) * level / levels;
      if (width < size() && rank_of(end) - rank_of(start) + 1 > limit * (end - start)) continue;
      std::vector<Number> keys;
      std::copy_if(cells.begin() + start, cells.begin() + end, std::back_inserter(keys), [](Number cell) { return cell != FREE; });
      keys.insert(keys.begin() + (rank - rank_of(start)), key);
      return spread(keys, start, end);
    }
  }

 private:
  std::vector<Number> cells;
  // A Fenwick tree over the slots that are taken.
  std::vector<Number> counts;
  std::vector<bool> is_written;
  std::vector<Number> written;
  double full_density;
  Number leaf;

  Number size() const { return cells.size(); }

  void set(Number slot, Number key) {
    Number change = (key != FREE) - (cells[slot] != FREE);
    cells[slot] = key;
    for (Number node = slot + 1; change != 0 && node <= size(); node += node & -node) counts[node] += change;
  }

  void place(Number key, Number slot) {
    if (cells[slot] != key && !is_written[slot]) {
      is_written[slot] = true;
      written.push_back(slot);
    }
    set(slot, key);
  }

  void spread(const std::vector<Number>& keys, Number start, Number end) {
    Number count = keys.size();
    Number placed = 0;
    for (Number slot = start; slot < end; slot++) {
      bool is_due = placed < count && slot == start + (2 * placed + 1) * (end - start) / (2 * count);
      is_due ? place(keys[placed++], slot) : set(slot, FREE);
    }
  }

  // The keys in the slots before this one.
  Number rank_of(Number slot) const {
    Number rank = 0;
    for (Number node = slot; node > 0; node -= node & -node) rank += counts[node];
    return rank;
  }

  Number slot_of(Number rank) const {
    Number slot = 0;
    for (Number step = Number(1) << std::ilogb(size()); step > 0; step /= 2) {
      if (slot + step <= size() && counts[slot + step] <= rank) rank -= counts[slot += step];
    }
    return slot;
  }
};

int main() {
  std::ios::sync_with_stdio(false);
  std::string line, word;
  std::getline(std::cin, line);
  std::map<std::string, double> settings{{"leaf", 16}};
  for (std::istringstream words(line); words >> word;) {
    if (auto sign = word.find('='); sign != word.npos) settings[word.substr(0, sign)] = std::stod(word.substr(sign + 1));
  }
  PackedArray array(settings["n"], settings["slots"], std::max(1.0, settings["leaf"]));
  array.prefill(settings["prefill"]);
  // std::endl flushes, without which oll would wait for ever.
  std::cout << array.answer() << std::endl;

  // A single request is a batch of one.
  while (std::cin >> word) {
    Number left = 1;
    if (word == "batch") std::cin >> left >> word;
    for (Number key, rank; std::cin >> key >> rank; std::cin >> word) {
      word == "insert" ? array.insert(key, rank) : array.erase(rank);
      if (--left == 0) break;
    }
    std::cout << array.answer() << std::endl;
  }
}
