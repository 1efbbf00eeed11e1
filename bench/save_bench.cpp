// Saving and loading, beside cereal's binary archive, which has no checksum and checks nothing.

#include <firn/save.h>
#include <firn/store.h>

#include <cereal/archives/binary.hpp>
#include <cereal/types/memory.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/unordered_map.hpp>
#include <cereal/types/vector.hpp>
#include <filesystem>
#include <sstream>

#include "harness.h"

namespace firn::bench {
namespace {

template <class T>
std::string archived(const T& value) {
  std::ostringstream out;
  {
    cereal::BinaryOutputArchive archive(out);
    archive(value);
  }
  return std::move(out).str();
}

/// The time leaves out freeing what was loaded.
template <class Ours, class Theirs>
void measure(benchmark::State& state, bool loads, std::size_t size, const Ours& ours,
             const Theirs& theirs) {
  const std::string our_bytes = encode(ours).value();
  const std::string their_bytes = archived(theirs);
  report_bytes(state, our_bytes.size(), size);
  if (!loads)
    return compare(state, size, [&] { keep(encode(ours)); }, [&] { keep(archived(theirs)); });
  samples our_times;
  samples their_times;
  for ([[maybe_unused]] auto iteration : state) {
    Ours our_copy;
    our_times.time([&] { our_copy = decode<Ours>(our_bytes).value(); });
    our_copy = {};
    settle_malloc(size);
    Theirs their_copy;
    std::istringstream in(their_bytes);
    their_times.time([&] {
      cereal::BinaryInputArchive archive(in);
      archive(their_copy);
    });
    their_copy = Theirs();
    settle_malloc(size);
  }
  report(state, our_times.per(size), their_times.per(size));
}

void numbers(benchmark::State& state, bool loads, std::size_t size) {
  const std::vector<std::uint64_t> all = random_below(~std::uint64_t{0}, size);
  measure(state, loads, size, vector<std::uint64_t>(all), all);
}

std::unordered_map<std::string, std::string> phrases(std::size_t size) {
  std::unordered_map<std::string, std::string> all;
  for (const std::uint64_t each : random_below(~std::uint64_t{0}, size))
    all["key " + std::to_string(each)] = "value " + std::to_string(each);
  return all;
}

void strings(benchmark::State& state, bool loads, std::size_t size) {
  const auto all = phrases(size);
  measure(state, loads, size, map<std::string, std::string>(all), all);
}

struct our_node {
  std::uint64_t number = 0;
  ref<our_node> left;
  ref<our_node> right;
  ref<our_node> parent;
};

struct their_node {
  std::uint64_t number = 0;
  std::shared_ptr<their_node> left;
  std::shared_ptr<their_node> right;
  std::weak_ptr<their_node> parent;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(number, left, right, parent);
  }
};

template <bool Cyclic>
void tree(benchmark::State& state, bool loads, std::size_t size) {
  std::vector<ref<our_node>> ours;
  std::vector<std::shared_ptr<their_node>> theirs;
  for (std::size_t i = 0; i < size; ++i) {
    ours.push_back(make<our_node>(i));
    theirs.push_back(std::make_shared<their_node>(their_node{i, {}, {}, {}}));
    if (i == 0) continue;
    const std::size_t above = (i - 1) / 2;
    (i % 2 == 1 ? ours[above].edit().left : ours[above].edit().right) = ours[i];
    (i % 2 == 1 ? theirs[above]->left : theirs[above]->right) = theirs[i];
    if constexpr (Cyclic) {
      ours[i].edit().parent = ours[above];
      theirs[i]->parent = theirs[above];
    }
  }
  ours.resize(1);
  measure(state, loads, size, freeze(std::move(ours.front())), theirs.front());
}

/// The bytes are those of the records that one commit adds.
void commit(benchmark::State& state, std::size_t size) {
  using book = map<std::string, std::string>;
  const std::filesystem::path folder = std::filesystem::temp_directory_path() /
                                       ("firn-bench-" + std::to_string(std::random_device()()));
  std::filesystem::create_directory(folder);
  {
    const auto all = phrases(size);
    book latest(all);
    auto file = store<book>::open(folder / "store").value();
    keep(file.commit(latest).value());
    auto next = all.begin();
    compare(
        state, 1, [&] { keep(file.commit(latest = latest.set(next++->first, "changed")).value()); },
        [&] { keep(save(folder / "whole", latest)); });
    const std::vector<version_info> log = file.log().value();
    std::size_t bytes = 0;
    for (const version_info& each : std::span(log).subspan(1)) bytes += each.bytes;
    report_bytes(state, bytes, log.size() - 1);
  }
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  const auto add_both = [](const std::string& name, auto work, std::size_t size) {
    for (const bool loads : {false, true}) {
      add((loads ? "load/" : "save/") + name + "/" + std::to_string(size), "cereal",
          iterations_for(10 * size), [=](benchmark::State& state) { work(state, loads, size); });
    }
  };
  for (const std::size_t size : std::span(collection_sizes).first(2)) {
    add_both("numbers", numbers, size == 1'000 ? size : 10 * size);
    add_both("string_map", strings, size);
    add_both("tree", tree<false>, size);
    add_both("cyclic_tree", tree<true>, size);
    add("store/commit_one_change/" + std::to_string(size), "saving it whole", 9,
        [=](benchmark::State& state) { commit(state, size); });
  }
  return run(argc, argv);
}
