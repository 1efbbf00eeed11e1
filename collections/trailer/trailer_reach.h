// Keeps families of trailer arrays from owning each other in a cycle.
//
// A value may hold versions of its own family directly: the family counts those apart, and its
// collector follows them. But if a version is behind a frozen object, or in another family, then
// the last handle to such a cycle could be dropped anywhere, unseen. So that is never allowed to
// arise. A family's values lead, by those ways, only to *older* families; a write that would break
// this starts a new family instead.
//
// Types rule nearly all of this out. Only those that can lead back to the array are looked into, so
// a way back that the types hide, as an opaque class or a handle to a member does, goes unseen and
// leaks.

#ifndef FIRN_COLLECTIONS_TRAILER_TRAILER_REACH_H_
#define FIRN_COLLECTIONS_TRAILER_TRAILER_REACH_H_

#include <firn/collections/nodes/same.h>
#include <firn/gc/trace/owned.h>
#include <firn/gc/versions/version_tree.h>

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace firn::detail {

template <class T>
concept trailer_handle = own<T, shape::trailer>;

template <class T>
concept pointer_like =
    !trailer_handle<T> && !traced_as<T, shape::optional> && requires(const T& pointer) {
      typename T::element_type;
      *pointer.get();
    };

template <class T>
concept firn_collection = requires(const T& all) {
  typename T::value_type;
  all.identical_to(all);
};

/// The types that a `T` shares rather than contains.
template <class T>
constexpr auto shared_types() {
  if constexpr (pointer_like<T>) {
    return type_list<typename T::element_type>{};
  } else if constexpr (keyed_graph<T>) {
    return type_list<typename T::key_type, typename T::node_value_type,
                     typename T::edge_value_type>{};
  } else if constexpr (firn_collection<T>) {
    return type_list<typename T::value_type>{};
  } else {
    return type_list<>{};
  }
}

template <class T>
inline constexpr bool is_link = !std::is_same_v<decltype(shared_types<T>()), type_list<>>;

/// Whether `T` has a part that is a `Wanted`, or, if that is `void`, a link of any kind.
template <class T, class Wanted, class... Open>
consteval bool has_part() {
  if constexpr (is_link<T>) {
    return std::is_void_v<Wanted> || std::is_same_v<T, Wanted>;
  } else if constexpr ((std::is_same_v<T, Open> || ...)) {
    return false;
  } else {
    return []<class... Parts>(type_list<Parts...>) {
      return (has_part<std::remove_cv_t<Parts>, Wanted, T, Open...>() || ...);
    }(typename owned<T>::types{});
  }
}

/// Calls `f` on each link that `value` contains.
template <class T, class F>
void for_each_link(const T& value, F&& f) {
  if constexpr (is_link<T>) {
    f(value);
  } else if constexpr (has_part<T, void>()) {
    owned<T>::each(value, [&f](const auto& part) { detail::for_each_link(part, f); });
  }
}

/// The search for the ways from a value to a family of `Array`s.
template <class Array>
class trailer_reach {
 public:
  /// Whether storing `value` in `home` might close a cycle that the collector cannot see.
  template <class T>
  static bool needs_new_family(const T& value, const family& home) {
    if constexpr (has_part<T, void>()) {
      if (!can_reach<T>()) return false;
      trailer_reach search(home);
      for_each_link(value, [&]<class Link>(const Link& link) {
        if constexpr (std::is_same_v<Link, Array>) {
          if (access::engine_of(link).handle().home == &home) return;
        }
        search.follow(link);
      });
      return search.finish();
    }
    return false;
  }

 private:
  /// The search does not notice cycles. It assumes the worst once it has cost more than a copy.
  explicit trailer_reach(const family& home) : home_(home), steps_left_(home.size + 1000) {}

  bool finish() {
    while (!found_ && !work_.empty()) {
      const auto [enter, value] = work_.back();
      work_.pop_back();
      enter(*this, value);
    }
    return found_;
  }

  template <class T>
  void schedule(const T& value) {
    found_ = found_ || --steps_left_ == 0;
    const auto enter = [](trailer_reach& search, const void* later) {
      for_each_link(*static_cast<const T*>(later), [&](const auto& next) { search.follow(next); });
    };
    work_.emplace_back(enter, std::addressof(value));
  }

  /// At run time, so that each type is visited once.
  template <class T>
  static bool leads_to_array(std::vector<type_token>& visited) {
    if constexpr (std::is_same_v<T, Array>) {
      return true;
    } else if constexpr (!requires { sizeof(T); }) {
      return false;
    } else {
      if (std::ranges::count(visited, token_of<T>()) != 0) return false;
      visited.emplace_back(token_of<T>());
      const auto any = [&]<class... Types>(type_list<Types...>) {
        return (leads_to_array<std::remove_cv_t<Types>>(visited) || ...);
      };
      if constexpr (is_link<T>) {
        return any(shared_types<T>());
      } else {
        return any(typename owned<T>::types{});
      }
    }
  }

  template <class T>
  static bool can_reach() {
    const platform::section whole;  // A fork must not find the initialiser under way.
    static const bool answer = [] {
      std::vector<type_token> visited;
      return leads_to_array<T>(visited);
    }();
    return answer;
  }

  template <class Link>
  void follow(const Link& link) {
    if (found_ || !can_reach<Link>()) return;
    if constexpr (trailer_handle<Link>) {
      const family* other = access::engine_of(link).handle().home;
      found_ = other != nullptr && other->serial >= home_.serial;
    } else if constexpr (firn_box<Link>) {
      if constexpr (requires { sizeof(typename Link::value_type); }) {
        if (access::counted_node(link) != nullptr) schedule(*link);
      }
    } else if constexpr (keyed_graph<Link>) {
      access::engine_of(link).for_each_value([this](const auto& each) { schedule(each); });
    } else if constexpr (firn_collection<Link>) {
      for (auto at = link.begin(); at != link.end() && !found_; ++at) schedule(*at);
    } else if constexpr (requires { sizeof(typename Link::element_type); }) {
      if (link.get() != nullptr) schedule(*link.get());
    }
  }

  const family& home_;
  std::size_t steps_left_;
  std::vector<std::pair<void (*)(trailer_reach&, const void*), const void*>> work_;
  bool found_ = false;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TRAILER_TRAILER_REACH_H_
