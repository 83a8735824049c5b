// All that oll needs to measure the array of doubling_array.hpp. With -DTOUCHED it compares only what an update has touched.
//
//     c++ -O2 -std=c++17 -o doubling examples/program/adapter.cpp
//     oll compare --workload bursts --n 1e4 --growth 2 --program mine=./doubling --program-values --algorithm mine,pma

#include "oll.hpp"

#include "doubling_array.hpp"

OLL_EXPOSE(leaves_of, DoublingArray, leaves_, DoublingArray::Leaves);

struct Adapter {
  DoublingArray array;

  void insert(oll::Value value) { array.add(value); }
  void erase(oll::Value value) { array.remove(value); }
  oll::Slot slots() { return array.capacity(); }
  void each(oll::Show show) { each_in({0, leaves_of(array).size()}, show); }
#ifdef TOUCHED
  void each_touched(oll::Show show) { each_in(array.last_window(), show); }
#endif

  void each_in(std::pair<std::size_t, std::size_t> window, oll::Show show) {
    for (std::size_t leaf = window.first; leaf < window.second; leaf++) {
      oll::Slot slot = leaf * DoublingArray::LEAF;
      for (oll::Value value : leaves_of(array)[leaf]) show(value, slot++);
    }
  }
};

int main() { return oll::serve<Adapter>(); }
