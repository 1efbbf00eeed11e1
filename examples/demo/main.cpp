// The life of a cyclic graph: build it, freeze it, save it, share it, and let it go.

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <absl/strings/match.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <firn/atom.h>
#include <firn/frozen.h>
#include <firn/graph.h>
#include <firn/graph_convert.h>
#include <firn/memory.h>
#include <firn/save.h>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <iostream>
#include <numeric>
#include <optional>
#include <random>
#include <ranges>
#include <span>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "control.h"
#include "dependency_graph.h"
#include "input.h"
#include "installation.h"
#include "removals.h"

namespace {

using package_graph = firn::graph<std::string>;
using package_handle = firn::frozen<package_graph::node>;

constexpr std::size_t thread_count = 4;

constexpr const char* usage =
    R"(usage: firn_demo [--recommends] [--provides] [--keep PACKAGE] [--save OUT] [--sample | FILE]

Reads Debian control-format text from FILE (- for standard input). Without FILE it reads the
installed packages, or a built-in sample where there is no dpkg.

  --recommends    follow Recommends as well as Depends and Pre-Depends
  --provides      let a dependency lead to each package that Provides it too
  --keep PACKAGE  the package to keep; by default, the one that reaches most
  --save OUT      where to save the graph; by default, a file that is removed again
  --sample        read the built-in sample)";

struct options {
  bool help = false;
  bool sample = false;
  demo::relations relations = demo::relations::required;
  demo::providers providers = demo::providers::ignored;
  std::optional<std::string> keep;
  std::optional<std::string> save;
  std::optional<std::string> file;
};

absl::StatusOr<options> parse_options(std::span<char*> arguments) {
  options chosen;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const std::string argument = arguments[i];
    const bool has_input = chosen.sample || chosen.file;
    if (argument == "--help" || argument == "-h") {
      chosen.help = true;
    } else if (argument == "--recommends") {
      chosen.relations = demo::relations::recommended;
    } else if (argument == "--provides") {
      chosen.providers = demo::providers::followed;
    } else if (argument == "--keep") {
      if (++i == arguments.size()) return absl::InvalidArgumentError("--keep needs a package name");
      chosen.keep = arguments[i];
    } else if (argument == "--save") {
      if (++i == arguments.size()) return absl::InvalidArgumentError("--save needs a file name");
      chosen.save = arguments[i];
    } else if (argument == "--sample" && !has_input) {
      chosen.sample = true;
    } else if (!absl::StartsWith(argument, "--") && !has_input) {
      chosen.file = argument;
    } else {
      return absl::InvalidArgumentError(absl::StrCat("unexpected ", argument, "\n", usage));
    }
  }
  return chosen;
}

absl::StatusOr<demo::input> read_input(const options& chosen) {
  if (chosen.file) return demo::read_file(*chosen.file);
  return chosen.sample ? demo::sample() : demo::installed_packages_or_sample();
}

/// Runs one step, then prints how long it took and how many Firn objects are alive. Returns the
/// milliseconds.
double step(const std::string& title, const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
  absl::PrintF("%-32s %9.2f ms %8d live objects\n", title, time.count(),
               firn::stats().live_objects);
  return time.count();
}

void print_components(const package_graph& graph) {
  std::vector<std::span<const package_handle>> cycles;
  for (const auto component : graph.components()) {
    if (component.size() > 1) cycles.push_back(component);
  }
  std::ranges::sort(cycles, std::greater(), std::ranges::size);
  absl::PrintF("    %d components, of which %d hold a cycle of two or more packages\n",
               graph.components().size(), cycles.size());

  constexpr std::size_t max_cycles = 5;
  constexpr std::size_t max_names = 7;
  for (const auto cycle : cycles | std::views::take(max_cycles)) {
    absl::PrintF("    %4d:", cycle.size());
    for (const auto& member : cycle | std::views::take(max_names)) {
      absl::PrintF(" %s", member->value());
    }
    absl::PrintF("%s\n", cycle.size() > max_names ? " ..." : "");
  }
}

/// Counts what each package reaches. The readers start first, and take the graph from an atom once
/// it is published there. It is frozen, so they share it without a lock.
std::vector<std::size_t> closure_sizes(const package_graph& graph) {
  firn::atom<package_graph> published;
  std::vector<std::size_t> sizes(graph.size());
  std::vector<std::thread> threads;
  threads.reserve(thread_count);
  for (std::size_t first = 0; first < thread_count; ++first) {
    threads.emplace_back([first, &published, &sizes] {
      while (!published.wait_for_change(0, std::chrono::seconds(1))) {
      }
      for (std::size_t i = first; i < sizes.size(); i += thread_count) {
        sizes[i] = published.read()->nodes()[i]->reachable().size();
      }
    });
  }
  published.store(graph);
  for (std::thread& thread : threads) thread.join();
  return sizes;
}

void print_versions(const demo::installation& states) {
  absl::PrintF("    %d versions of the packages' states: %d deltas; %d live bytes in all\n",
               states.size(), states.current().stats().deltas, firn::stats().live_bytes);
}

/// Takes some dependencies away in turn, and asks each version what has broken.
void try_removals(const demo::dependencies& all) {
  constexpr std::size_t max_removals = 10;
  constexpr std::size_t max_names = 3;
  const std::vector<demo::dependency> chosen = demo::some_dependencies(all, max_removals);
  if (chosen.empty()) return;

  std::vector<demo::dependencies> versions;
  const std::size_t before = firn::stats().live_bytes;
  const double milliseconds = step("Remove and restore dependencies",
                                   [&] { versions = demo::remove_and_restore(all, chosen); });
  const std::size_t count = versions.size() - 1;
  absl::PrintF("    %d versions kept, at %.1f microseconds and %d bytes each; the first has %d\n",
               count, 1000 * milliseconds / static_cast<double>(count),
               (firn::stats().live_bytes - before) / count, before);

  for (std::size_t i = 0; i < chosen.size(); ++i) {
    const auto broken = demo::broken_by(chosen[i], versions[2 * i], versions[(2 * i) + 1]);
    absl::PrintF("    without %s -> %s, %d lose it%s", chosen[i].user, chosen[i].needed,
                 broken.size(), broken.empty() ? "" : ":");
    for (const std::string& name : broken | std::views::take(max_names)) absl::PrintF(" %s", name);
    absl::PrintF("%s\n", broken.size() > max_names ? " ..." : "");
  }
}

/// Replaces the graph with what a file gives back.
absl::Status save_and_reload(package_graph& graph, const std::optional<std::string>& chosen) {
  namespace fs = std::filesystem;
  std::error_code ignored;  // Saving reports what matters.
  const fs::path file = chosen ? fs::path(*chosen)
                               : fs::temp_directory_path(ignored) /
                                     absl::StrCat("firn-demo-", std::random_device()(), ".firn");
  absl::Status saved;
  step("Save it, and drop it", [&] { saved = firn::save(file, std::exchange(graph, {})); });
  if (!saved.ok()) return saved;
  absl::PrintF("    %d bytes\n", fs::file_size(file, ignored));

  absl::StatusOr<package_graph> loaded;
  step("Load it again", [&] { loaded = firn::load<package_graph>(file); });
  if (!chosen) fs::remove(file, ignored);
  if (loaded.ok()) graph = *loaded;
  return loaded.status();
}

absl::Status run(const options& chosen) {
  const auto input = read_input(chosen);
  if (!input.ok()) return input.status();
  const auto packages = demo::parse_control(input->text, input->origin, chosen.relations);
  if (!packages.ok()) return packages.status();
  if (chosen.keep && std::ranges::count(*packages, *chosen.keep, &demo::package::name) == 0) {
    return absl::NotFoundError(absl::StrCat(input->origin, ": has no package ", *chosen.keep));
  }
  absl::PrintF("Read %s\n\n", input->origin);

  demo::dependencies keyed;
  step("Build a digraph", [&] { keyed = demo::build_dependencies(*packages, chosen.providers); });
  absl::PrintF("    %d packages and %d dependencies\n", keyed.size(), keyed.edge_count());
  try_removals(keyed);

  package_graph graph;
  step("Freeze an object per package", [&] { graph = firn::to_graph(std::exchange(keyed, {})); });
  if (absl::Status status = save_and_reload(graph, chosen.save); !status.ok()) return status;
  print_components(graph);

  std::vector<std::size_t> sizes;
  step(absl::StrCat("Publish, query from ", thread_count, " threads"),
       [&] { sizes = closure_sizes(graph); });
  const auto widest = std::ranges::max_element(sizes);
  package_handle kept = graph.begin()[widest - sizes.begin()];
  absl::PrintF("    a package reaches %.1f on average, itself included; %s reaches most, %d\n",
               std::reduce(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(sizes.size()),
               kept->value(), *widest);

  {
    demo::installation states;
    step("Keep a version per change", [&] { states = demo::install_all(graph); });
    print_versions(states);
    step("Prune to every 1,000th", [&] { states.prune({.every = 1000}); });
    print_versions(states);
  }

  if (chosen.keep) kept = *std::ranges::find(graph, *chosen.keep, &package_graph::node::value);
  step("Keep one package, drop the rest", [&] { graph = {}; });
  absl::PrintF("    %s still reaches %d\n", kept->value(), kept->reachable().size());

  step("Drop that too", [&] { kept = {}; });
  return absl::OkStatus();
}

}  // namespace

int main(int argc, char** argv) {
  const auto chosen = parse_options(std::span(argv, static_cast<std::size_t>(argc)));
  if (chosen.ok() && chosen->help) {
    std::cout << usage << '\n';
    return 0;
  }
  const absl::Status status = chosen.ok() ? run(*chosen) : chosen.status();
  if (!status.ok()) std::cerr << "firn_demo: " << status.message() << '\n';
  return status.ok() ? 0 : 1;
}
