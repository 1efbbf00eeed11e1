#ifndef FIRN_TESTS_SUPPORT_TRAILER_H_
#define FIRN_TESTS_SUPPORT_TRAILER_H_

#include <firn/trailer_array.h>

#include <atomic>
#include <set>
#include <vector>

namespace firn::test {

/// A number that counts its instances. It has a destructor, so a family boxes it.
struct tallied {
  static inline std::atomic<long> alive = 0;

  tallied(int number = 0) : value(number) { ++alive; }  // NOLINT(google-explicit-constructor)
  tallied(const tallied& other) noexcept : tallied(other.value) {}
  tallied& operator=(const tallied&) noexcept = default;
  ~tallied() { --alive; }
  operator int() const { return value; }  // NOLINT(google-explicit-constructor)

  int value;
};

template <class Range>
std::vector<int> numbers(const Range& range) {
  std::vector<int> all;
  for (const auto& each : range) all.push_back(int(each));
  return all;
}

/// The deltas that some live version needs, by the paper's definition 5 and by brute force.
template <class T>
std::size_t needed_deltas(const trailer_array<T>& any) {
  const auto tree = detail::sketch_family(detail::access::engine_of(any).handle());
  std::set<std::size_t> needed;
  for (std::size_t version = 0; version < tree.size(); ++version) {
    std::set<std::size_t> settled;
    for (std::size_t at = version; tree[version].live && tree[at].parent != at;
         at = tree[at].parent) {
      if (tree[at].has_value && settled.insert(tree[at].index).second) needed.insert(at);
    }
  }
  return needed.size();
}

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_TRAILER_H_
