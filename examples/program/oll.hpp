// Lets oll measure an array that was not written for it. docs/programs.md has a worked example.
//
// Include this before the array, write an adapter, and return oll::serve<Adapter>() from main. An adapter has
//
//     void insert(oll::Value value);
//     oll::Slot slots();                    // all of them, free or not
//     void each(oll::Show show);            // calls show(value, slot) for every value, in any order
//
// and may have
//
//     Adapter(const oll::Settings&);        // n, slots, seed, and any parameters
//     void erase(oll::Value value);
//     void insert_batch(std::vector<oll::Value>& values);  // it may sort them, or use them up
//     void erase_batch(std::vector<oll::Value>& values);
//     void insert(oll::Value value, std::uint64_t prediction);  // used with --program-predictions
//     void each_touched(oll::Show show);    // as each, but it may leave out what the last call has not moved
//
// Run it with --program-values. The values are distinct integers from 1 up.

#ifndef OLL_HPP
#define OLL_HPP

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <sstream>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

// Standard C++ can reopen standard output, but cannot keep the old one. So two calls are the system's.
#ifdef _WIN32
#include <io.h>
#define OLL_SYSTEM(name) _##name
#else
#include <unistd.h>
#define OLL_SYSTEM(name) name
#endif

// Makes NAME(object) give a private member, with no change to its class. The last argument is the member's type:
//
//     OLL_EXPOSE(cells_of, Array, cells_, std::vector<int>);
//
// The standard leaves access unchecked in an explicit instantiation.
#define OLL_EXPOSE(NAME, CLASS, MEMBER, ...)                                                     \
  std::add_lvalue_reference_t<__VA_ARGS__> NAME(CLASS&);                                         \
  template <auto member>                                                                         \
  struct NAME##_exposed {                                                                        \
    friend std::add_lvalue_reference_t<__VA_ARGS__> NAME(CLASS& object) { return object.*member; } \
  };                                                                                             \
  template struct NAME##_exposed<&CLASS::MEMBER>

namespace oll {

using Value = std::uint64_t;
using Slot = std::uint64_t;

// The words of the `start` line.
struct Settings {
  std::map<std::string, double> values;

  double get(const std::string& name, double otherwise = 0) const {
    auto found = values.find(name);
    return found == values.end() ? otherwise : found->second;
  }
};

namespace detail {

// From here on, whatever the array prints goes to standard error, which oll quotes if the run fails.
inline std::FILE* take_standard_output() {
  std::FILE* answers = OLL_SYSTEM(fdopen)(OLL_SYSTEM(dup)(1), "w");
  OLL_SYSTEM(dup2)(2, 1);
  return answers;
}

// It is set before any global of a later header is made.
inline std::FILE* const answers = take_standard_output();

[[noreturn]] inline void fail(const std::string& cause) {
  std::fflush(stdout);
  std::fprintf(stderr, "oll.hpp: %s\n", cause.c_str());
  std::exit(1);
}

// oll sets these variables to 0 or 1.
inline bool is_on(const char* variable, bool otherwise) {
  const char* value = std::getenv(variable);
  return value == nullptr ? otherwise : value[0] == '1';
}

// Empty at the end of the input.
inline std::string read_word() {
  std::string word;
  int letter = std::getchar();
  while (std::isspace(letter)) letter = std::getchar();
  for (; letter != EOF && !std::isspace(letter); letter = std::getchar()) word += static_cast<char>(letter);
  return word;
}

inline std::uint64_t read_number() {
  std::string word = read_word();
  if (word.empty() || !std::isdigit(static_cast<unsigned char>(word[0]))) fail("a number was expected, not `" + word + "`");
  return std::strtoull(word.c_str(), nullptr, 10);
}

inline Settings read_start() {
  std::string line;
  for (int letter = std::getchar(); letter != EOF && letter != '\n'; letter = std::getchar()) line += static_cast<char>(letter);
  Settings settings;
  std::istringstream words(line);
  for (std::string word; words >> word;) {
    auto sign = word.find('=');
    if (sign != word.npos) settings.values[word.substr(0, sign)] = std::strtod(word.c_str() + sign + 1, nullptr);
  }
  return settings;
}

// Where each value was last seen, and which have moved since the last answer.
class Sightings {
 public:
  void arrive(Value value, std::uint64_t key) {
    if (value >= entries_.size()) entries_.resize(value + 1);
    entries_[value] = Entry{NOWHERE, static_cast<std::uint32_t>(key), true, false};
    count_++;
  }

  void leave(Value value) {
    entries_[value].is_there = false;
    count_--;
  }

  bool is_there(Value value) const { return value < entries_.size() && entries_[value].is_there; }
  std::uint64_t count() const { return count_; }

  void see(Value value, Slot slot) {
    if (!is_there(value)) fail("the array shows the value " + std::to_string(value) + ", which should not be in it");
    Entry& entry = entries_[value];
    if (entry.slot != slot && !entry.has_moved) {
      entry.has_moved = true;
      moved_.push_back(value);
    }
    entry.slot = slot;
  }

  void answer(Slot slots) {
    std::string line = "slots=" + std::to_string(slots);
    for (Value value : moved_) {
      Entry& entry = entries_[value];
      if (entry.is_there) line += ' ' + std::to_string(entry.key) + ' ' + std::to_string(entry.slot);
      entry.has_moved = false;
    }
    moved_.clear();
    line += '\n';
    std::fwrite(line.data(), 1, line.size(), answers);
    std::fflush(answers);
  }

 private:
  static constexpr Slot NOWHERE = ~Slot{0};

  struct Entry {
    Slot slot = NOWHERE;
    std::uint32_t key = 0;
    bool is_there = false;
    bool has_moved = false;
  };

  std::vector<Entry> entries_;
  std::vector<Value> moved_;
  std::uint64_t count_ = 0;
};

}  // namespace detail

// What an adapter shows each value and its slot to.
class Show {
 public:
  Show(detail::Sightings& sightings, std::uint64_t& shown) : sightings_(&sightings), shown_(&shown) {}

  void operator()(Value value, Slot slot) const {
    sightings_->see(value, slot);
    ++*shown_;
  }

 private:
  detail::Sightings* sightings_;
  std::uint64_t* shown_;
};

namespace detail {

#define OLL_DETECT(NAME, ...)                  \
  template <class Adapter, class = void>       \
  constexpr bool NAME = false;                 \
  template <class Adapter>                     \
  constexpr bool NAME<Adapter, std::void_t<decltype(std::declval<Adapter&>().__VA_ARGS__)>> = true

OLL_DETECT(can_erase, erase(Value{}));
OLL_DETECT(can_insert_batch, insert_batch(std::declval<std::vector<Value>&>()));
OLL_DETECT(can_erase_batch, erase_batch(std::declval<std::vector<Value>&>()));
OLL_DETECT(takes_predictions, insert(Value{}, std::uint64_t{}));
OLL_DETECT(knows_touched, each_touched(std::declval<Show>()));
#undef OLL_DETECT

template <class Adapter>
class Server {
 public:
  explicit Server(Adapter& adapter) : adapter_(adapter), has_predictions_(is_on("OLL_PROGRAM_PREDICTIONS", false)) {
    if (has_predictions_ && !takes_predictions<Adapter>) fail("--program-predictions needs insert(value, prediction)");
  }

  void prefill(std::uint64_t count) {
    for (std::uint64_t key = 0; key < count; key++) arrivals_.push_back({key, read_number(), 0});
    for (Arrival& arrival : arrivals_) arrival.prediction = has_predictions_ ? read_number() : 0;
    carry_out(true);
  }

  // Returns false at the end of the input.
  bool serve_request() {
    std::string word = read_word();
    if (word.empty()) return false;
    bool is_batch = word == "batch";
    std::uint64_t count = is_batch ? read_number() : 1;
    for (std::uint64_t index = 0; index < count; index++) read_update(is_batch ? read_word() : word);
    carry_out(is_batch);
    return true;
  }

 private:
  struct Arrival {
    std::uint64_t key;
    Value value;
    std::uint64_t prediction;
    bool has_gone = false;
  };

  Adapter& adapter_;
  bool has_predictions_;
  Sightings sightings_;
  // Those of the batch so far. Keys are numbered by arrival, so these count on from the first.
  std::vector<Arrival> arrivals_;
  std::vector<Value> departures_;
  Slot slots_ = 0;

  void read_update(const std::string& op) {
    std::uint64_t key = read_number();
    read_number();  // Its rank.
    Value value = read_number();
    if (op == "insert") {
      arrivals_.push_back({key, value, has_predictions_ ? read_number() : 0});
    } else if (!can_erase<Adapter> && !can_erase_batch<Adapter>) {
      fail("the workload has a delete, but the adapter has no erase(value); use one with only inserts, or search with --inserts-only");
    } else if (!arrivals_.empty() && key >= arrivals_[0].key) {
      arrivals_[key - arrivals_[0].key].has_gone = true;
    } else {
      departures_.push_back(value);
    }
  }

  void carry_out(bool is_batch) {
    erase_all(is_batch);
    insert_all(is_batch);
    if (!knows_touched<Adapter>) look_at_all();
    sightings_.answer(adapter_.slots());
    departures_.clear();
    arrivals_.clear();
  }

  void erase_all([[maybe_unused]] bool is_batch) {
    if constexpr (can_erase_batch<Adapter>) {
      if (!departures_.empty() && (is_batch || !can_erase<Adapter>)) {
        for (Value value : departures_) sightings_.leave(value);
        adapter_.erase_batch(departures_);
        return look_at_touched();
      }
    }
    if constexpr (can_erase<Adapter>) {
      for (Value value : departures_) {
        sightings_.leave(value);
        adapter_.erase(value);
        look_at_touched();
      }
    }
  }

  void insert_all([[maybe_unused]] bool is_batch) {
    auto has_gone = [](const Arrival& arrival) { return arrival.has_gone; };
    arrivals_.erase(std::remove_if(arrivals_.begin(), arrivals_.end(), has_gone), arrivals_.end());
    if constexpr (can_insert_batch<Adapter>) {
      if (!arrivals_.empty() && is_batch && !has_predictions_) {
        std::vector<Value> values;
        for (const Arrival& arrival : arrivals_) {
          sightings_.arrive(arrival.value, arrival.key);
          values.push_back(arrival.value);
        }
        adapter_.insert_batch(values);
        return look_at_touched();
      }
    }
    for (const Arrival& arrival : arrivals_) {
      sightings_.arrive(arrival.value, arrival.key);
      insert(arrival);
      look_at_touched();
    }
  }

  void insert(const Arrival& arrival) {
    if constexpr (takes_predictions<Adapter>) {
      if (has_predictions_) return void(adapter_.insert(arrival.value, arrival.prediction));
    }
    adapter_.insert(arrival.value);
  }

  // After each call, for an array that can name what it has touched. A change of size may have moved anything.
  void look_at_touched() {
    if constexpr (knows_touched<Adapter>) {
      Slot slots = adapter_.slots();
      if (std::exchange(slots_, slots) != slots) return look_at_all();
      std::uint64_t shown = 0;
      adapter_.each_touched(Show(sightings_, shown));
    }
  }

  void look_at_all() {
    std::uint64_t shown = 0;
    adapter_.each(Show(sightings_, shown));
    if (shown != sightings_.count()) {
      fail("the array shows " + std::to_string(shown) + " values, but should hold " + std::to_string(sightings_.count()));
    }
  }
};

template <class Adapter>
Adapter make([[maybe_unused]] const Settings& settings) {
  if constexpr (std::is_constructible_v<Adapter, const Settings&>) {
    return Adapter(settings);
  } else {
    return Adapter();
  }
}

}  // namespace detail

// Answers oll's requests until the run ends.
template <class Adapter>
int serve() {
  Settings settings = detail::read_start();
  if (!detail::is_on("OLL_PROGRAM_VALUES", true)) detail::fail("this array searches by value; pass --program-values");
  Adapter adapter = detail::make<Adapter>(settings);
  detail::Server<Adapter> server(adapter);
  server.prefill(static_cast<std::uint64_t>(settings.get("prefill")));
  while (server.serve_request()) continue;
  return 0;
}

}  // namespace oll

#undef OLL_SYSTEM
#endif
