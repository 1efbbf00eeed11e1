// The process's registry of types, which gives each its component when its first object is made.

#include <firn/gc/cycles/components.h>
#include <firn/gc/cycles/type_graph.h>
#include <firn/gc/object/object_type.h>
#include <firn/gc/platform/spin_lock.h>

#include <algorithm>
#include <array>
#include <map>
#include <mutex>
#include <new>
#include <set>
#include <string>
#include <string_view>
#include <utility>

namespace firn::detail {
namespace {

/// The epoch in which each type of object was opened; zero if it was not.
constinit std::array<std::atomic<std::uint32_t>, max_types + 1> opened_in{};
constinit std::atomic<std::uint32_t> latest_epoch = 0;

class registry {
 public:
  struct entry {
    std::string name;
    type_place place = type_place::acyclic;
    std::vector<const entry*> targets = {};
    std::vector<type_id> ids = {};  // Of the objects that it describes.
  };

  entry& place(type_node type) {
    if (!placed_.contains(type)) {
      const type_closure types({&type, 1});
      const condensation parts = condense(types.edges);
      for (std::size_t i = 0; i < parts.members.size(); ++i) {
        place_component(types, parts.members[i], parts.cyclic[i]);
      }
    }
    return placed_.at(type);
  }

  [[nodiscard]] bool is_base(std::string_view name) const {
    return all_are_bases_ || bases_.contains(name);
  }

  void add(derivation link, bool opens) noexcept {
    try {
      if (opens) bases_.emplace(link.base().mangled_name);
      if (link.derived != nullptr) derivations_.push_back(link);
    } catch (const std::bad_alloc&) {
      all_are_bases_ = all_are_bases_ || opens;  // Slower, and just as right.
    }
    if (opens) open_referrers();
  }

  [[nodiscard]] std::vector<type_node> all() const { return in_order_; }
  [[nodiscard]] std::vector<derivation> derivations() const { return derivations_; }

 private:
  [[nodiscard]] bool leads_anywhere(const entry& type) const {
    return std::ranges::any_of(type.targets, [&](const entry* target) {
      return target == nullptr || target->place == type_place::open || is_base(target->name);
    });
  }

  void open_referrers() noexcept {
    const std::uint32_t epoch = latest_epoch.load() + 1;
    for (bool changed = true; std::exchange(changed, false);) {
      for (auto& [node, type] : placed_) {
        if (type.place == type_place::open || !leads_anywhere(type)) continue;
        type.place = type_place::open;
        changed = true;
        for (const type_id id : type.ids) {
          opened_in[id].store(epoch, std::memory_order_relaxed);
          birth_states[id].store(bits::one, std::memory_order_relaxed);
        }
      }
    }
    latest_epoch.store(epoch);
  }

  /// All that the component reaches has been placed. Places all of it, or throws and places none.
  void place_component(const type_closure& types, std::span<const std::size_t> members,
                       bool cyclic) {
    if (placed_.contains(types.nodes[members.front()])) return;
    std::map<type_node, entry> added;
    for (const std::size_t member : members) {
      added.emplace(types.nodes[member], entry{types.facts[member].mangled_name});
    }
    bool open = false;
    for (const std::size_t member : members) {
      entry& type = added.at(types.nodes[member]);
      for (const type_node target : types.facts[member].targets) {
        type.targets.push_back(
            target == nullptr ? nullptr : &(added.contains(target) ? added : placed_).at(target));
      }
      open = open || leads_anywhere(type);
    }
    const type_place place = open     ? type_place::open
                             : cyclic ? number_for(types, members)
                                      : type_place::acyclic;
    in_order_.resize(in_order_.size() + members.size());

    auto next = in_order_.end() - std::ssize(members);
    for (const std::size_t member : members) added.at(*next++ = types.nodes[member]).place = place;
    placed_.merge(added);
  }

  /// Shared libraries may each have their own copy of a type, and a cycle may mix their objects.
  /// So components go by name. Unrelated types that happen to share one are merely scanned
  /// together.
  type_place number_for(const type_closure& types, std::span<const std::size_t> members) {
    std::string name = types.facts[members.front()].mangled_name;
    for (const std::size_t member : members) {
      name = std::min<std::string>(name, types.facts[member].mangled_name);
    }
    const auto next =
        static_cast<type_place>(static_cast<std::size_t>(type_place::open) + 1 + numbers_.size());
    return numbers_.emplace(std::move(name), next).first->second;
  }

  std::map<type_node, entry> placed_;
  std::map<std::string, type_place> numbers_;
  std::vector<type_node> in_order_;
  std::set<std::string, std::less<>> bases_;
  bool all_are_bases_ = false;
  std::vector<derivation> derivations_;
};

constinit spin_lock registry_mutex;

registry& the_registry() {
  // Never destroyed: types are made after `main` too. In static memory, so that this cannot throw.
  alignas(registry) static std::array<std::byte, sizeof(registry)> storage;
  static auto* const instance = new (storage.data()) registry;
  return *instance;
}

}  // namespace

type_closure::type_closure(std::span<const type_node> roots,
                           std::span<const derivation> derivations) {
  std::map<type_node, std::size_t> index_of;
  const auto add = [&](type_node node) {
    const auto [entry, is_new] = index_of.emplace(node, nodes.size());
    if (is_new) nodes.push_back(node);
    return entry->second;
  };
  for (const type_node root : roots) add(root);
  while (facts.size() < nodes.size()) {
    facts.push_back(nodes[facts.size()]());
    for (const auto& [base, derived] : derivations) {
      if (base == nodes[edges.size()]) facts.back().targets.push_back(derived);
    }
    auto& out = edges.emplace_back();
    for (const type_node target : facts.back().targets) {
      if (target == nullptr) continue;
      if (const std::size_t to = add(target); std::ranges::count(out, to) == 0) out.push_back(to);
    }
  }
}

type_place place_type(type_node type) {
  const std::lock_guard lock(registry_mutex);
  return the_registry().place(type).place;
}

bool may_lie_on_cycle(type_node type) {
  const std::lock_guard lock(registry_mutex);
  const registry::entry& placed = the_registry().place(type);
  return placed.place != type_place::acyclic || the_registry().is_base(placed.name);
}

birth enrol_type(object_type type, type_node node, std::atomic<birth>& known) {
  const std::lock_guard lock(registry_mutex);
  if (known.load(std::memory_order_relaxed).id == 0) {
    registry::entry& placed = the_registry().place(node);
    placed.ids.reserve(placed.ids.size() + 1);
    type.place = placed.place;
    placed.ids.push_back(register_type(type));
    known.store({placed.ids.back()}, std::memory_order_release);
  }
  return known.load(std::memory_order_relaxed);
}

type_epoch current_epoch() noexcept { return type_epoch{latest_epoch.load()}; }

type_place place_of(const header* object, type_epoch epoch) noexcept {
  if (epoch == type_epoch{}) [[likely]]
    return type_of(object).place;
  const std::uint32_t opened = opened_in[object->type].load(std::memory_order_relaxed);
  return opened != 0 && type_epoch{opened} <= epoch ? type_place::open : type_of(object).place;
}

void add_derivation(type_node base, type_node derived, bool opens) noexcept {
  const std::lock_guard lock(registry_mutex);
  the_registry().add({base, derived}, opens);
}

std::vector<derivation> known_derivations() {
  const std::lock_guard lock(registry_mutex);
  return the_registry().derivations();
}

std::vector<type_node> placed_types() {
  const std::lock_guard lock(registry_mutex);
  return the_registry().all();
}

}  // namespace firn::detail
