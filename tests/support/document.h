// A nested document, of the kind that an application keeps its state in.

#ifndef FIRN_TESTS_SUPPORT_DOCUMENT_H_
#define FIRN_TESTS_SUPPORT_DOCUMENT_H_

#include <firn/box.h>
#include <firn/changes.h>
#include <firn/map.h>
#include <firn/vector.h>

#include <sstream>
#include <string>
#include <vector>

namespace firn::test::app {

/// A number that counts its copies and comparisons.
class probe {
 public:
  static inline thread_local long copies = 0;
  static inline thread_local long comparisons = 0;

  probe(int number = 0) noexcept : value(number) {}  // NOLINT(google-explicit-constructor)
  probe(const probe& other) noexcept : value(other.value) { ++copies; }
  probe(probe&&) noexcept = default;
  probe& operator=(const probe& other) noexcept { return ++copies, value = other.value, *this; }
  probe& operator=(probe&&) noexcept = default;

  bool operator==(const probe& other) const { return ++comparisons, value == other.value; }

  int value;
};

struct item {
  int x = 0;
  probe weight{};
  std::string label{};
  bool operator==(const item&) const = default;
};

struct layer {
  map<std::string, item> items;
  probe depth{};
  bool operator==(const layer&) const = default;
};

struct document {
  box<std::string> title;
  vector<layer> layers;
  bool operator==(const document&) const = default;
};

inline document sample(int layers, int items) {
  document made{"title", {}};
  for (int i = 0; i < layers; ++i) {
    layer next;
    for (int j = 0; j < items; ++j)
      next.items = std::move(next.items).set("k" + std::to_string(j), item{j});
    made.layers = std::move(made.layers).push_back(std::move(next));
  }
  return made;
}

template <class T>
std::vector<std::string> listed(const T& before, const T& after, auto... classes) {
  std::vector<std::string> all;
  changes(
      before, after,
      [&](const change& each) {
        std::ostringstream out;
        out << each;
        all.push_back(out.str());
      },
      classes...);
  return all;
}

}  // namespace firn::test::app

#endif  // FIRN_TESTS_SUPPORT_DOCUMENT_H_
