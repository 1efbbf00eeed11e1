// How `changes` opens a pair of values of each kind. See change_walk.h.

#ifndef FIRN_SRC_STATE_CHANGE_RULES_H_
#define FIRN_SRC_STATE_CHANGE_RULES_H_

#include <firn/collections/keyed/keyed_engine.h>
#include <firn/src/state/alignment.h>
#include <firn/src/state/change_walk.h>
#include <firn/src/state/steps.h>

#include <array>
#include <cstddef>
#include <iterator>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

namespace firn::detail {

template <class T>
concept object_handle = from_firn<T> && requires(const T& handle) {
  { handle.get() } -> std::same_as<const typename T::element_type*>;
  sizeof(typename T::element_type);
};

/// `Classes` are those that the caller has named, to be opened where only a base of them shows.
template <class... Classes>
class change_rules {
 public:
  template <class T>
  static stop stop_at(const T* before, const T* after) noexcept {
    return {any_view::of(before), any_view::of(after), open<T>};
  }

 private:
  static constexpr evidence wanted = evidence::equality;

  template <class T>
  static void open(change_walk& walk, const stop& here) {
    const T* a = here.before.get<T>();
    const T* b = here.after.get<T>();
    if (a == b) return;
    if (a == nullptr || b == nullptr) return report(walk, a, b);
    if constexpr (requires {
                    requires from_firn<T>;
                    a->identical_to(*b);
                  }) {
      if (a->identical_to(*b)) return;
    }
    compare(walk, *a, *b);
  }

  template <class T>
  static void compare(change_walk& walk, const T& a, const T& b) {
    if constexpr (std::is_same_v<T, value>) {
      of_values(walk, a, b);
    } else if constexpr (object_handle<T>) {
      of_handles(walk, a, b);
    } else if constexpr (firn_box<T> || shape_of<T>() == shape::optional) {
      walk.add(stop_at(inside(a), inside(b)));
    } else if constexpr (shape_of<T>() == shape::variant) {
      of_variants(walk, a, b);
    } else if constexpr (firn_sequence<T>) {
      access::engine_of(a).for_each_gap(access::engine_of(b), [&](index_range x, index_range y) {
        return of_ranges(walk, a, x, b, y), true;
      });
    } else if constexpr (firn_keyed<T>) {
      access::engine_of(a).for_each_pair(access::engine_of(b), [&](const auto* x, const auto* y) {
        return add_entries<T>(walk, x, y), true;
      });
    } else if constexpr (keyed_graph<T>) {
      of_graphs<typename T::key_type>(walk, access::engine_of(a), access::engine_of(b));
    } else if constexpr (requires { typename T::trailer_element; }) {
      of_trailers(walk, a, b);
    } else if ((add_as<Classes>(walk, a, b) || ...)) {
      return;
    } else if constexpr (has_fields<T>) {
      of_records(walk, a, b);
    } else if constexpr (plain_container<T>) {
      of_containers(walk, a, b);
    } else if (!same<wanted>(a, b)) {
      walk.report();
    }
  }

  template <class Holder>
  static const auto* inside(const Holder& outer) {
    if constexpr (firn_box<Holder>) {
      return outer.operator->();
    } else {
      return outer ? std::addressof(*outer) : nullptr;
    }
  }

  /// What is at the bottom of any holders and variants.
  template <class T>
  static any_view core_of(const T* outer) {
    any_view found = outer != nullptr ? any_view::of(outer) : any_view();
    if constexpr (firn_box<T> || object_handle<T> || shape_of<T>() == shape::optional) {
      if (outer != nullptr && inside(*outer) != nullptr) found = core_of(inside(*outer));
    } else if constexpr (shape_of<T>() == shape::variant) {
      if (outer != nullptr)
        parts<T>::each(*outer, [&](const auto& held) { found = core_of(std::addressof(held)); });
    }
    return found;
  }

  template <class T>
  static void report(change_walk& walk, const T* a, const T* b) {
    const any_view before = core_of(a);
    const any_view after = core_of(b);
    const auto is_deeper = [](any_view core) { return core.type && !core.is<T>(); };
    is_deeper(before) || is_deeper(after) ? walk.report(before, after) : walk.report();
  }

  /// The whole object, if it is of exactly this class, and the handle shows a base of it.
  template <class Class, object_handle T>
  static const Class* whole_of(const T& handle) noexcept {
    using base = typename T::element_type;
    if constexpr (std::derived_from<Class, base> && !std::is_same_v<Class, base>) {
      header* object = access::edge_of(handle).target();
      if (!handle || !has_type(object, token_of<Class>().name())) return nullptr;
      if constexpr (has_rtti && open_class<base>) {  // Local classes may share a name.
        if (dynamic_type(*handle) != static_type<Class>()) return nullptr;
      }
      const Class* whole = object->payload<Class>();
      if (static_cast<const base*>(whole) == handle.get()) return whole;
    }
    return nullptr;
  }

  /// The same for what a `unique_ptr` holds.
  template <class Class, class Base>
  static bool add_as(change_walk& walk, const Base& a, const Base& b) {
    if constexpr (has_rtti && open_class<Base> && std::derived_from<Class, Base> &&
                  !std::is_same_v<Class, Base>) {
      if (dynamic_type(a) == static_type<Class>() && dynamic_type(b) == static_type<Class>()) {
        walk.add(stop_at(dynamic_pointer<Class>(std::addressof(a)),
                         dynamic_pointer<Class>(std::addressof(b))));
        return true;
      }
    }
    return false;
  }

  template <class Target, object_handle T>
  static stop stop_once(const T& a, const T& b, const Target* before, const Target* after) {
    const auto may_cycle = [](const T& handle) {
      const word state = representative(access::edge_of(handle).target())->get();
      return (state & bits::frozen) == 0 || (state & bits::cyclic) != 0;
    };
    stop next = stop_at(before, after);
    next.open = may_cycle(a) || may_cycle(b) ? open_once<Target, true> : open_once<Target, false>;
    return next;
  }

  /// Adds a stop for the base that two handles show, and below it one for the whole objects.
  template <class Class, object_handle T>
  static bool add_whole(change_walk& walk, const T& a, const T& b) {
    if (whole_of<Class>(a) == nullptr || whole_of<Class>(b) == nullptr) return false;
    stop base = stop_at(a.get(), b.get());
    base.open = [](change_walk& inner, const stop& /*here*/) {
      const T& x = *inner.above().before.get<T>();
      const T& y = *inner.above().after.get<T>();
      inner.add(stop_once(x, y, whole_of<Class>(x), whole_of<Class>(y)));
    };
    return walk.add(base), true;
  }

  template <class T>
  static void of_handles(change_walk& walk, const T& a, const T& b) {
    using target = typename T::element_type;
    if (!a || !b) return walk.add(stop_at(a.get(), b.get()));
    if (a.get() == b.get() || (add_whole<Classes>(walk, a, b) || ...)) return;
    const auto is_derived = [](const T& handle) {
      const auto& edge = access::edge_of(handle);
      const bool shows_member = is_instance<T, frozen> && handle_tag::of(edge.slot()) != 0;
      return !shows_member && !has_type(edge.target(), token_of<target>().name());
    };
    if (is_derived(a) || is_derived(b)) return report(walk, std::addressof(a), std::addressof(b));
    walk.add(stop_once(a, b, a.get(), b.get()));
  }

  /// A guess at whether `b` is a copy of `a`, by which sequences are lined up.
  template <class T>
  static bool is_like(const T& a, const T& b) {
    if constexpr (object_handle<T>) {
      [[maybe_unused]] const auto match = [](const auto* x, const auto* y) {
        return x != nullptr && y != nullptr &&
               sameness<evidence::likeness>{.follows_handles = false}(*x, *y);
      };
      if ((match(whole_of<Classes>(a), whole_of<Classes>(b)) || ...)) return true;
    }
    return same<evidence::likeness>(a, b);
  }

  template <class T, bool OnCycle>
  static void open_once(change_walk& walk, const stop& here) {
    if (here.before.address != here.after.address && walk.enter_once(OnCycle)) open<T>(walk, here);
  }

  template <class T>
  static void of_variants(change_walk& walk, const T& a, const T& b) {
    if (a.index() != b.index()) return report(walk, std::addressof(a), std::addressof(b));
    parts<T>::each(a, [&]<class Held>(const Held& ours) {
      parts<T>::each(b, [&]<class Other>(const Other& theirs) {
        if constexpr (std::is_same_v<Held, Other>)
          walk.add(stop_at(std::addressof(ours), std::addressof(theirs)));
      });
    });
  }

  template <class T>
  static void of_values(change_walk& walk, const T& a, const T& b) {
    using internals = value_access_for<T>;
    if (a.is_link() || b.is_link()) {
      stop next = stop_at(&internals::resolved(a), &internals::resolved(b));
      next.open = open_once<T, true>;
      walk.add(next);
    } else if (a.is_array() && b.is_array()) {
      compare(walk, internals::elements(a), internals::elements(b));
    } else if (a.is_object() && b.is_object()) {
      compare(walk, internals::members(a), internals::members(b));
    } else if (a != b) {
      walk.report();
    }
  }

  /// A class whose list leaves data out is one value, since the rest of it cannot be opened.
  template <class T>
  static void of_records(change_walk& walk, const T& a, const T& b) {
    const coverage known = is_exactly(a) && is_exactly(b) ? coverage_of(a) : coverage::part;
    const auto same_member = [](const auto& x, const auto& y, auto) { return same<wanted>(x, y); };
    if (known == coverage::part || (known == coverage::padded && all_members(a, b, same_member))) {
      if (!same<wanted>(a, b)) walk.report();
      return;
    }
    all_members(a, b, [&]<class Field, class Id>(const Field& x, const Field& y, Id /*member*/) {
      if constexpr (std::is_scalar_v<Field>) {
        if (same<wanted>(x, y)) return true;
      }
      stop next = stop_at(std::addressof(x), std::addressof(y));
      next.spell = [](std::string& text, const stop&, bool) { append_member(text, Id()); };
      return walk.add(next), true;
    });
  }

  template <class T>
  static void add_element(change_walk& walk, const T* a, std::size_t i, const T* b, std::size_t j) {
    stop next = stop_at(a, b);
    next.is_indexed = true;
    next.index_before = i;
    next.index_after = j;
    next.spell = [](std::string& text, const stop& here, bool as_before) {
      append_key(text, as_before ? here.index_before : here.index_after);
    };
    walk.add(next);
  }

  /// For anything that `[]` gives elements of.
  template <class All>
  static void of_ranges(change_walk& walk, const All& a, index_range x, const All& b,
                        index_range y) {
    const auto at = [](const All& all, std::size_t i) {
      return i != no_index ? std::addressof(all[i]) : nullptr;
    };
    align(
        x, y, [&](std::size_t i, std::size_t j) { return sameness<wanted>{0}(a[i], b[j]); },
        [&](std::size_t i, std::size_t j) { return is_like(a[i], b[j]); },
        [&](std::size_t i, std::size_t j) { add_element(walk, at(a, i), i, at(b, j), j); });
  }

  template <class T>
  static void of_trailers(change_walk& walk, const T& a, const T& b) {
    if (auto suspects = access::engine_of(a).suspects(access::engine_of(b))) {
      for (const auto& [i, x, y] : walk.keep(std::move(*suspects)))
        add_element(walk, std::addressof(x), i, std::addressof(y), i);
      return;
    }
    const auto& ours = walk.keep(a.view());
    const auto& theirs = walk.keep(b.view());
    for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
      const auto* x = i < a.size() ? ours.begin() + i : nullptr;
      const auto* y = i < b.size() ? theirs.begin() + i : nullptr;
      if (x == nullptr || y == nullptr || !same<wanted>(*x, *y)) add_element(walk, x, i, y, i);
    }
  }

  /// For the entries that one key has in two containers of type `T`.
  template <class T, class Entry>
  static void add_entries(change_walk& walk, const Entry* a, const Entry* b) {
    const auto add = [&]<class Key, class Value>(const Key& key, const Value* x, const Value* y) {
      if (x != nullptr && y != nullptr && (x == y || sameness<wanted>{0}(*x, *y))) return;
      stop next = stop_at(x, y);
      next.key = any_view::of(std::addressof(key));
      next.spell = [](std::string& text, const stop& here, bool) {
        append_key(text, *here.key.get<Key>());
      };
      walk.add(next);
    };
    const Entry& either = a != nullptr ? *a : *b;
    if constexpr (!std::is_same_v<typename T::key_type, Entry>) {
      add(either.first, a ? std::addressof(a->second) : nullptr,
          b ? std::addressof(b->second) : nullptr);
    } else if constexpr (requires { requires engine_in<T>::is_table; }) {
      using hasher = decltype(std::declval<const T&>().hash_function());
      if constexpr (std::is_reference_v<decltype(hasher::key_of(either))>) {
        add(hasher::key_of(either), a, b);
      } else {
        add(walk.keep(hasher::key_of(either)), a, b);
      }
    } else {
      add(either, a, b);
    }
  }

  /// The path of a node ends in its key, and that of an edge in the keys of both ends.
  template <class Key, class Engine>
  static void of_graphs(change_walk& walk, const Engine& a, const Engine& b) {
    const auto add = [&]<class Value>(const Key* from, const Key& key, const Value* x,
                                      const Value* y) {
      if (x != nullptr && y != nullptr && (x == y || sameness<wanted>{0}(*x, *y))) return true;
      stop next = stop_at(x, y);
      next.key = any_view::of(std::addressof(key));
      if (from != nullptr) next.source_key = any_view::of(from);
      next.spell = [](std::string& text, const stop& here, bool) {
        if (here.source_key.is<Key>()) append_key(text, *here.source_key.get<Key>());
        append_key(text, *here.key.get<Key>());
      };
      return walk.add(next), true;
    };
    for_each_unshared_part(
        a, b, [&](const Key& key, auto* x, auto* y) { return add(nullptr, key, x, y); },
        [&](const Key& from, const Key& to, auto* x, auto* y) {
          return add(std::addressof(from), to, x, y);
        });
  }

  /// The elements of a container that has no `[]`.
  template <class T>
  struct listing {
    explicit listing(const auto& all) {
      for (const T& each : all) addresses.push_back(std::addressof(each));
    }
    const T& operator[](std::size_t i) const noexcept { return *addresses[i]; }

    std::vector<const T*> addresses;
  };

  template <class T>
  static void of_containers(change_walk& walk, const T& a, const T& b) {
    if constexpr (!std::is_reference_v<decltype(*std::begin(a))>) {
      if (!same<wanted>(a, b)) walk.report();
    } else if constexpr (with_unique_keys<T>) {
      using entry = typename T::value_type;
      for (const entry& ours : a) {
        const auto theirs = b.find(key_in<T>(ours));
        add_entries<T, entry>(walk, std::addressof(ours),
                              theirs != b.end() ? std::addressof(*theirs) : nullptr);
      }
      for (const entry& theirs : b) {
        if (a.find(key_in<T>(theirs)) == a.end())
          add_entries<T, entry>(walk, nullptr, std::addressof(theirs));
      }
    } else if constexpr (indexed_container<T>) {
      of_ranges(walk, a, {0, std::size(a)}, b, {0, std::size(b)});
    } else {
      const listing<typename T::value_type> x(a);
      const listing<typename T::value_type> y(b);
      of_ranges(walk, x, {0, x.addresses.size()}, y, {0, y.addresses.size()});
    }
  }
};

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_CHANGE_RULES_H_
