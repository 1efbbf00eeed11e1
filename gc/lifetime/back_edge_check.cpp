// `check_back_edges`: copies the shape of a graph into lists of numbers, and tests Axford's four
// properties on those. It changes no object.

#include <firn/back_ref.h>
#include <firn/gc/cycles/components.h>
#include <firn/gc/object/object_type.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <limits>
#include <map>

namespace firn::detail {
namespace {

constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

class inspection {
 public:
  explicit inspection(header* root) {
    index_for(root, none, 0);
    while (all_.size() < objects_.size()) read_edges(all_.size());
  }

  std::vector<back_edge_fault> faults() && {
    check_entries();
    check_strong_cycles();
    check_reach();
    std::vector<back_edge_fault> in_order;
    for (auto& entry : faults_) in_order.push_back(std::move(entry.second));
    return in_order;
  }

 private:
  /// An object, and the edge by which it was first reached.
  struct found {
    header* object;
    std::size_t parent;
    std::size_t position;
  };

  std::size_t index_for(header* object, std::size_t parent, std::size_t position) {
    const auto [entry, is_new] = index_of_.emplace(object, objects_.size());
    if (is_new) objects_.push_back({object, parent, position});
    return entry->second;
  }

  void read_edges(std::size_t from) {
    header* object = objects_[from].object;
    auto& all = all_.emplace_back();
    auto& strong = strong_.emplace_back();
    std::size_t position = 0;
    type_of(object).trace(object, [&](header*& target, edge_kind kind) {
      if (target->is_dead()) {
        report(back_edge_property::strongly_reachable, from, "has a back edge that has expired");
      } else {
        all.push_back(index_for(target, from, position));
        if (kind == edge_kind::strong) {
          strong.push_back(all.back());
        } else if (target->is_frozen() && !object->is_frozen()) {
          report(back_edge_property::distinct_kinds, from, "has a back edge to a frozen object");
        }
      }
      ++position;
    });
  }

  void check_entries() {
    const condensation parts = condense(all_);
    std::vector<bool> is_entry(objects_.size());
    is_entry[0] = true;
    for (std::size_t from = 0; from < all_.size(); ++from) {
      for (const std::size_t to : all_[from]) {
        if (parts.component_of[from] != parts.component_of[to]) is_entry[to] = true;
      }
    }
    for (const auto& members : parts.members) {
      std::size_t entries = 0;
      for (const std::size_t member : members) {
        if (is_entry[member] && ++entries > 1) {
          report(back_edge_property::single_entry, member, "is a second entry to its cycle");
        }
      }
    }
  }

  void check_strong_cycles() {
    const condensation parts = condense(strong_);
    for (std::size_t i = 0; i < parts.members.size(); ++i) {
      if (!parts.cyclic[i]) continue;
      report(back_edge_property::acyclic_when_strong, parts.members[i].front(),
             "is on a cycle that has no back edge");
    }
  }

  void check_reach() {
    std::vector<bool> reached(objects_.size());
    reached[0] = true;
    for (std::vector<std::size_t> work = {0}; !work.empty();) {
      const std::size_t from = work.back();
      work.pop_back();
      for (const std::size_t to : strong_[from]) {
        if (!reached[to]) work.push_back(to);
        reached[to] = true;
      }
    }
    for (std::size_t i = 1; i < objects_.size(); ++i) {
      // What lies beyond such an object is not a fault of its own.
      if (reached[i] || !reached[objects_[i].parent]) continue;
      report(back_edge_property::strongly_reachable, i, "is reached only through a back edge");
    }
  }

  /// Such as `root/1/0`, counting edges that are not null. Only the end of a long one is given.
  [[nodiscard]] std::string path_to(std::size_t index) const {
    constexpr int longest = 16;
    std::string path;
    for (int steps = 0; index != 0 && steps < longest; ++steps, index = objects_[index].parent) {
      path.insert(0, '/' + std::to_string(objects_[index].position));
    }
    return (index == 0 ? "root" : "root/...") + path;
  }

  void report(back_edge_property property, std::size_t index, const char* problem) {
    header* object = objects_[index].object;
    faults_.emplace(
        property,
        back_edge_fault{property, component_key{reinterpret_cast<word>(representative(object))},
                        "property " + std::to_string(static_cast<int>(property)) + ": the " +
                            type_name(object) + " at " + path_to(index) + ' ' + problem});
  }

  std::vector<found> objects_;
  boost::unordered_flat_map<header*, std::size_t> index_of_;
  adjacency_lists all_;
  adjacency_lists strong_;
  std::multimap<back_edge_property, back_edge_fault> faults_;
};

}  // namespace

std::vector<back_edge_fault> find_back_edge_faults(header* root) {
  return inspection(root).faults();
}

}  // namespace firn::detail
