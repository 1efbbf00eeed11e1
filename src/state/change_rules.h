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
concept object_handle = own<T, shape::handle> && holder_type<T>;

class change_rules {
 public:
  template <class T>
  static stop stop_at(const T* before, const T* after, meeting met = meeting::only_here) noexcept {
    return {any_view::of(before), any_view::of(after), open<T>, met};
  }

  /// An entry for a derived class.
  template <class T>
  [[FIRN_DETAIL_PER_MODULE]] static class_code code_for(class_code code = code_of<T>()) noexcept {
    static constexpr change_code own = {
        open<T>, [](const std::byte* a, const std::byte* b) {
          return sameness<evidence::likeness>{.follows_handles = false}(object_at<T>(a),
                                                                        object_at<T>(b));
        }};
    code.changes = &own;
    return code;
  }

 private:
  static constexpr evidence wanted = evidence::equality;

  template <class T>
  static void open(change_walk& walk, const stop& here) {
    const T* a = here.before.get<T>();
    const T* b = here.after.get<T>();
    if (a == b) return;
    if (a == nullptr || b == nullptr) return report(walk, a, b);
    if constexpr (own_collection<T>) {
      if (a->identical_to(*b)) return;
    } else if constexpr (open_class<T>) {
      if (whole_of(*a) || whole_of(*b))
        return walk.open_whole(whole_of(*a), whole_of(*b), meeting::only_here);
    }
    compare(walk, *a, *b);
  }

  template <class T>
  static void compare(change_walk& walk, const T& a, const T& b) {
    constexpr shape kind = compared_whole<T> || char_array<T> ? shape::opaque : shape_of<T>();
    if constexpr (kind == shape::value) {
      of_values(walk, a, b);
    } else if constexpr (object_handle<T>) {
      of_handles(walk, a, b);
    } else if constexpr (kind == shape::box || kind == shape::optional) {
      walk.add(stop_at(parts<T>::find(a), parts<T>::find(b)));
    } else if constexpr (kind == shape::variant) {
      const auto add = [&](const auto& x, const auto& y) {
        walk.add(stop_at(std::addressof(x), std::addressof(y)));
      };
      if (!parts<T>::if_alike(a, b, add)) report(walk, std::addressof(a), std::addressof(b));
    } else if constexpr (kind == shape::vector) {
      access::engine_of(a).for_each_gap(access::engine_of(b), [&](index_range x, index_range y) {
        of_ranges(walk, a, x, b, y);
        return true;
      });
    } else if constexpr (kind == shape::keyed) {
      access::engine_of(a).for_each_pair(access::engine_of(b), [&](const auto* x, const auto* y) {
        add_entries<T>(walk, x, y);
        return true;
      });
    } else if constexpr (kind == shape::digraph) {
      of_graphs<typename T::key_type>(walk, access::engine_of(a), access::engine_of(b));
    } else if constexpr (kind == shape::trailer) {
      of_trailers(walk, a, b);
    } else if constexpr (kind == shape::record) {
      of_records(walk, a, b);
    } else if constexpr (kind == shape::sequence || kind == shape::map) {
      of_containers(walk, a, b);
    } else if constexpr (kind == shape::converted && described<T>) {
      if (sameness<wanted>{0}(a, b)) return;
      walk.add(stop_at(lasting(walk, parts<T>::image_of(a)), lasting(walk, parts<T>::image_of(b))));
    } else if (!same<wanted>(a, b)) {
      walk.report();
    }
  }

  /// The address of a part, or of a copy that lasts if it is a temporary.
  template <class T>
  static const auto* lasting([[maybe_unused]] change_walk& walk, T&& part) {
    if constexpr (std::is_lvalue_reference_v<T>) {
      return std::addressof(part);
    } else {
      return std::addressof(walk.keep(std::forward<T>(part)));
    }
  }

  /// What is at the bottom of any holders and variants.
  template <class T>
  static any_view core_of(const T* outer) {
    if (outer == nullptr) return {};
    any_view found = any_view::of(outer);
    if constexpr (holder_type<T>) {
      if (const auto* held = parts<T>::find(*outer)) found = core_of(held);
    } else if constexpr (shaped<T, shape::variant>) {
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

  template <object_handle T>
  static meeting meeting_of(const T& a, const T& b) noexcept {
    const auto may_cycle = [](const T& handle) {
      const word state = representative(access::edge_of(handle).target())->get();
      return (state & bits::frozen) == 0 || (state & bits::cyclic) != 0;
    };
    return may_cycle(a) || may_cycle(b) ? meeting::on_cycle : meeting::shared;
  }

  template <class T>
  static void of_handles(change_walk& walk, const T& a, const T& b) {
    if (!a || !b) return walk.add(stop_at(a.get(), b.get()));
    if (a.get() == b.get()) return;
    if (!whole_behind(a) && !whole_behind(b))
      return walk.add(stop_at(a.get(), b.get(), meeting_of(a, b)));
    // A stop for the base that they show, and below it one for the whole objects.
    stop base = stop_at(a.get(), b.get());
    base.open = [](change_walk& inner, const stop& /*here*/) {
      const T& x = *inner.above().before.get<T>();
      const T& y = *inner.above().after.get<T>();
      inner.open_whole(whole_behind(x), whole_behind(y), meeting_of(x, y));
    };
    walk.add(base);
  }

  /// A guess at whether `b` is a copy of `a`, by which sequences are lined up.
  template <class T>
  static bool is_like([[maybe_unused]] const change_walk& walk, const T& a, const T& b) {
    if constexpr (object_handle<T>) {
      const whole_object x = whole_behind(a);
      const whole_object y = whole_behind(b);
      const class_code* code = walk.class_of(x, y);
      if (code != nullptr && code->changes->is_like(x.address, y.address)) return true;
    }
    return same<evidence::likeness>(a, b);
  }

  template <class T>
  static void of_values(change_walk& walk, const T& a, const T& b) {
    using internals = value_access_for<T>;
    if (a.is_link() || b.is_link()) {
      walk.add(stop_at(&internals::resolved(a), &internals::resolved(b), meeting::on_cycle));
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
    if (known < coverage::padded || (known == coverage::padded && all_members(a, b, same_member))) {
      if (!same<wanted>(a, b)) walk.report();
      return;
    }
    std::size_t position = 0;
    all_members(a, b, [&]<class Field, class Id>(const Field& x, const Field& y, Id /*member*/) {
      ++position;
      if constexpr (std::is_scalar_v<Field> || Id::is_copy) {
        if (same<wanted>(x, y)) return true;
      }
      stop next = stop_at(std::addressof(x), std::addressof(y));
      if constexpr (Id::is_copy)
        next = stop_at(std::addressof(walk.keep(x)), std::addressof(walk.keep(y)));
      next.index_after = position - 1;
      next.spell = [](std::string& text, const stop& here, bool) {
        append_token(text, names_of<T>()[here.index_after]);
      };
      walk.add(next);
      return true;
    });
  }

  template <class T>
  static void add_element(change_walk& walk, const T* a, std::size_t i, const T* b, std::size_t j) {
    stop next = stop_at(a, b);
    next.is_indexed = true;
    next.index_before = i;
    next.index_after = j;
    next.spell = [](std::string& text, const stop& here, bool as_before) {
      append_token(text, token_for(as_before ? here.index_before : here.index_after));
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
        [&](std::size_t i, std::size_t j) { return is_like(walk, a[i], b[j]); },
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
        append_token(text, token_for(*here.key.get<Key>()));
      };
      walk.add(next);
    };
    const Entry& either = a != nullptr ? *a : *b;
    if constexpr (!requires { requires std::is_same_v<typename T::key_type, Entry>; }) {
      add(either.first, a ? std::addressof(a->second) : nullptr,
          b ? std::addressof(b->second) : nullptr);
    } else if constexpr (requires { requires engine_in<T>::is_table; }) {
      using hasher = decltype(std::declval<const T&>().hash_function());
      add(*lasting(walk, hasher::key_of(either)), a, b);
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
        if (here.source_key.is<Key>()) append_token(text, token_for(*here.source_key.get<Key>()));
        append_token(text, token_for(*here.key.get<Key>()));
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
    using entry = typename parts<T>::element;
    if constexpr (!std::is_reference_v<decltype(*std::begin(parts<T>::items(a)))>) {
      if (!same<wanted>(a, b)) walk.report();
    } else if constexpr (with_unique_keys<T>) {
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
      const listing<entry> x(parts<T>::items(a));
      const listing<entry> y(parts<T>::items(b));
      of_ranges(walk, x, {0, x.addresses.size()}, y, {0, y.addresses.size()});
    }
  }
};

template <class T>
void serve(class_code& code, service_tag<service::changes> /*feature*/,
           firn_detail_tag<T> /*type*/) {
  code = change_rules::code_for<T>(code);
}

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_CHANGE_RULES_H_
