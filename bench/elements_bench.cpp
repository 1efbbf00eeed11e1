// Collections of strings, records and handles, and nested ones.

#include <absl/container/flat_hash_map.h>
#include <firn/freeze.h>
#include <firn/map.h>
#include <firn/path.h>
#include <firn/vector.h>

#include <memory>
#include <string>
#include <tuple>

#include "element_work.h"
#include "harness.h"
#include "lifecycle.h"
#include "update_rows.h"

namespace firn::bench {
namespace {

using text_map = map_builder<std::string, std::string>;
using plain_text_map = absl::flat_hash_map<std::string, std::string>;

constexpr auto assign = [](auto& all, const std::string& key, const std::string& value) {
  all.insert_or_assign(key, value);
};

void add_vector(const std::string& element, std::size_t size, auto make) {
  add_update_rows("vector_of_" + element + "/set", size, "a copy of std::vector", [=] {
    auto plain = series(size, make);
    auto first = vector(plain);
    return std::tuple(std::move(first), setting(make), std::move(plain));
  });
}

void add_maps(std::size_t size) {
  const std::string suffix = "/" + std::to_string(size);
  add("map_of_strings/build" + suffix, "absl::flat_hash_map", size < 10'000 ? 1000 : 3,
      [size](benchmark::State& state) {
        const auto keys = series(size, text_for);
        compare(
            state, size, [&] { keep(filled_with_texts<text_map>(keys, assign).freeze()); },
            [&] { keep(filled_with_texts<plain_text_map>(keys, assign)); });
      });
  add("map_of_strings/get" + suffix, "absl::flat_hash_map", 9, [size](benchmark::State& state) {
    const auto keys = series(size, text_for);
    const auto where = random_below(size, 100'000);
    const auto probes = series(where.size(), [&](std::uint64_t i) { return keys[where[i]]; });
    const auto ours = filled_with_texts<text_map>(keys, assign).freeze();
    const auto theirs = filled_with_texts<plain_text_map>(keys, assign);
    const auto get = [](const auto& all, const std::string& key) -> auto& { return all.at(key); };
    compare(
        state, probes.size(), [&] { look_up_texts(ours, probes, get); },
        [&] { look_up_texts(theirs, probes, get); });
  });
  add_update_rows("map_of_strings/set", size, "a copy of absl::flat_hash_map", [size] {
    const auto keys = std::make_shared<std::vector<std::string>>(series(size, text_for));
    return std::tuple(filled_with_texts<text_map>(*keys, assign).freeze(), setting_texts(*keys),
                      filled_with_texts<plain_text_map>(*keys, assign), keys);
  });
}

/// A sole owner sets one of 1,000 numbers, in one of 16 vectors in a map.
void nested(benchmark::State& state) {
  const auto where = random_below(16'000, 100'000);
  map<std::uint64_t, vector<std::uint64_t>> ours;
  absl::flat_hash_map<std::uint64_t, std::vector<std::uint64_t>> theirs;
  for (std::uint64_t key = 0; key < 16; ++key) {
    ours = std::move(ours).set(key, vector<std::uint64_t>(1000));
    theirs[key].resize(1000);
  }
  std::uint64_t value = 0;
  compare(
      state, where.size(),
      [&] {
        for (const std::uint64_t i : where) ours = set_in(std::move(ours), i % 16, i / 16, ++value);
      },
      [&] {
        for (const std::uint64_t i : where) theirs.at(i % 16).at(i / 16) = ++value;
      });
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  for (const std::size_t size : {1'000U, 1'000'000U}) {
    add_vector("strings", size, text_for);
    add_vector("records", size, record_for);
    add_vector("frozen", size,
               [](std::uint64_t i) { return firn::make_frozen<record>(record_for(i)); });
    add_vector("refs", size, [](std::uint64_t /*i*/) -> firn_heap::handle {
      return firn::make_frozen<firn_heap::node>();
    });
    add_maps(size);
  }
  add("nested/set_in/1000", "mutable containers", 21, nested);
  return run(argc, argv);
}
