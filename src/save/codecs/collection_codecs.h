// Vectors, maps, sets and tables, and their builders.

#ifndef FIRN_SRC_SAVE_CODECS_COLLECTION_CODECS_H_
#define FIRN_SRC_SAVE_CODECS_COLLECTION_CODECS_H_

#include <firn/map.h>
#include <firn/set.h>
#include <firn/sorted_map.h>
#include <firn/sorted_set.h>
#include <firn/src/save/codecs/pieces.h>
#include <firn/src/save/codecs/standard_codecs.h>
#include <firn/table.h>
#include <firn/vector.h>

#include <span>
#include <utility>

namespace firn::detail::saving {

template <class T>
struct codec<sequence<T>, shape::opaque> {
  static descriptor describe() { return {type_kind::sequence, 0, {}, {part_of<T>()}, kind()}; }

  static void write(writer& out, const sequence<T>& all) {
    const auto& [body, tail] = all.trees();
    const auto place = all.draft();
    out.byte((body.size() != 0 ? 1U : 0U) | (tail.size() != 0 ? 2U : 0U) | (place ? 4U : 0U));
    if (body.size() != 0) out.link(item_of(kind(), body));
    if (tail.size() != 0) out.link(item_of(kind(), tail));
    if (place) out.varint(place.hidden()), out.varint(place.behind());
  }

  static sequence<T> make(loader& from, const plan& how, cursor& in) {
    const splice at = splice::read(in, from);
    const auto tree_at = [&](record_id id) {
      return id != 0 ? whole_tree_of(from.piece(how, id)) : tree();
    };
    tree base = tree_at(at.base);
    tree inserted = tree_at(at.inserted);
    if (at.removed > base.size() || at.behind > base.size() - at.removed)
      from.damaged("a splice is outside its sequence");
    if (base.size() + inserted.size() > tree::max_size) from.damaged("a sequence is too long");
    if (!from.ok()) return {};
    const bool is_at_end = at.removed == 0 && at.behind == 0;
    if (inserted.height() == 0 && (is_at_end || (has_drafts<T> && at.removed <= 0xffff)))
      return sequence<T>::from_trees(std::move(base), std::move(inserted), at.removed, at.behind);

    if (!from.charge(2048 * (base.height() + inserted.height() + 1))) return {};
    const sequence<T> outer = sequence<T>::from_trees(std::move(base), {}, 0, 0);
    const sequence<T> inner = sequence<T>::from_trees(std::move(inserted), {}, 0, 0);
    const std::size_t resume = outer.size() - at.behind;
    if (at.removed == outer.size() && inner.size() == 0) return {};
    const std::initializer_list<typename sequence<T>::slice> slices = {
        {&outer, 0, resume - at.removed},
        {&inner, 0, inner.size()},
        {&outer, resume, outer.size()}};
    return from.is_open() ? sequence<T>::template joined<holds_edges<T>>(slices)
                          : sequence<T>::template joined<false>(slices);
  }

 private:
  struct elements {
    static void write(writer& out, const T& each) { saving::write(out, each); }
    static std::optional<T> make(loader& from, const plan& how, cursor& in) {
      return saving::make<T>(from, how.part(), in);
    }
  };
  using pieces = tree_pieces<T, void, elements>;

  static loaded load(loader& from, const plan& how, record& found, header* /*shell*/) {
    return pieces::piece_of(from, found, pieces::parts_of(from, how, found));
  }

  static constexpr record_kind make_kind() {
    return {.identity = token_of<pieces>(),
            .type = saving::describe<sequence<T>>,
            .write = pieces::write,
            .load = load,
            .is_piece = true,
            .may_cycle = true};
  }

  static const record_kind* kind() noexcept { return kept_kind<make_kind>(); }
};

/// A table's key is written before its record too, so that it is saved as a map is.
template <keyed_engine E>
struct keyed_entries {
  using entry = typename E::entry;
  static constexpr bool is_map = !std::is_void_v<typename E::mapped_type>;

  static decltype(auto) key_in(const entry& each) {
    if constexpr (E::is_table) {
      return std::remove_cvref_t<decltype(std::declval<const E&>().hasher())>::key_of(each);
    } else {
      return key_of<E>(each);
    }
  }
  using key = std::remove_cvref_t<decltype(key_in(std::declval<const entry&>()))>;
  using value_part = std::conditional_t<is_map, typename E::mapped_type, entry>;

  static std::vector<descriptor::part> parts() {
    if constexpr (is_map || E::is_table) {
      return {part_of<key>("key"), part_of<value_part>("value")};
    } else {
      return {part_of<key>("key")};
    }
  }

  static void write_value([[maybe_unused]] writer& out, [[maybe_unused]] const entry& each) {
    if constexpr (is_map) saving::write(out, each.second);
    if constexpr (E::is_table) saving::write(out, each);
  }

  static void write(writer& out, const entry& each) {
    saving::write(out, key_in(each));
    write_value(out, each);
  }

  static std::optional<entry> make(loader& from, const plan& how, cursor& in) {
    if constexpr (!is_map && !E::is_table) {
      return saving::make<key>(from, how.part(0), in);
    } else {
      std::optional<key> first = saving::make<key>(from, how.part(0), in);
      auto second = saving::make<value_part>(from, how.part(1), in);
      if (!first || !second) return std::nullopt;
      if constexpr (is_map) {
        return std::optional<entry>(std::in_place, *std::move(first), *std::move(second));
      } else {
        if (equal_to<key>()(*first, key_in(*second))) return second;
        return from.refuse(how, "has a record whose key is not the one that it was saved under");
      }
    }
  }
};

template <keyed_engine E>
struct codec<E, shape::opaque> {
  static descriptor describe() {
    static_assert(E::is_stateless,
                  "Firn cannot save a container whose hasher or comparator has state. Specialise "
                  "firn::save_converter for it.");
    return {type_kind::keyed, is_sorted ? 1 : 0, {}, entries::parts(), kind()};
  }

  static void write(writer& out, const E& all) {
    out.byte(all.size() != 0 ? 1 : 0);
    if (all.size() != 0) out.link({kind(), all.root(), nullptr, shape_of_root(all)});
  }

  static E make(loader& from, const plan& how, cursor& in) {
    if (!in.flag(from)) return E();
    const record_id root = in.earlier_link(from);
    if (kind()->has_linked_keys && from.puts_off_keys()) return E();
    const loaded found = from.piece(how, root);
    return from.ok() ? engine_of(found) : E();
  }

 private:
  using entry = typename E::entry;
  using entries = keyed_entries<E>;

  static constexpr bool is_sorted = ordered_engine<E>;

  static word shape_of_root(const E& all) noexcept {
    if constexpr (is_sorted) {
      return tree_shape_of(all.size(), all.body().height());
    } else {
      return trie_shape(all.size(), bits_in(all.body().root_slot()));
    }
  }

  static loaded loaded_of(const E& all) noexcept {
    return {node_ptr::share(all.root()), shape_of_root(all)};
  }

  static E engine_of(const loaded& root) noexcept {
    if constexpr (is_sorted) {
      return E::from_nodes(whole_tree_of(root));
    } else {
      return E::from_nodes(trie(root.node, bits_in(root.shape)), root.shape >> 4U);
    }
  }

  using pieces =
      tree_pieces<entry, branch_keys<typename E::key_type, typename E::mapped_type>, entries>;

  static record_form write_bucket(writer& out, const item& subject) {
    out.note_aliases();  // It may be written more than once.
    const std::span<const entry> all = leaf<entry, tags>::of(subject.node).elements();
    for (const entry& each : all) prefetch_strings(each);
    for (const entry& each : all) {
      saving::write(out, entries::key_in(each));
      out.mark();
      entries::write_value(out, each);
      out.mark();
    }
    return record_form::run;
  }

  /// Calls `f` with the mode for the record that is being loaded.
  static void edit(const loader& from, auto f) {
    if constexpr (holds_edges<entry>) {
      if (from.is_open()) return f(editing<true>());
    }
    f(frozen_nodes);
  }

  static bool add(loader& from, const plan& how, E& all, const auto& mode, entry& added,
                  std::size_t cost) {
    if (!from.charge(cost)) return false;
    auto at = all.locate(key_of<E>(added));
    if (at.found != nullptr) return from.refuse(how, "has a key twice"), false;
    all.insert(mode, at, added);
    return true;
  }

  static loaded revise(loader& from, const plan& how, const loaded& base,
                       std::span<const entry_run> removed, std::span<const entry_run> added,
                       bool& is_base) {
    E all = engine_of(base);
    // Each change may copy a path, until all have been copied.
    const std::size_t entry_cost = 2 * sizeof(entry);
    if (!from.charge(256 + std::min((removed.size() + added.size()) * (2048 + (16 * entry_cost)),
                                    all.size() * entry_cost)))
      return {};
    edit(from, [&](const auto& mode) {
      for (entry_run each : removed) {
        const auto key = saving::make<typename entries::key>(from, how.part(0), each.at);
        if (!key || !remove(all, mode, *key))
          return void(from.refuse(how, "has a key that does not load as the same key each time"));
      }
      for (entry_run each : added) {
        for (; each.count > 0; --each.count) {
          std::optional<entry> next = pieces::next_entry(from, how, each.at);
          if (!next) return;
          is_base =
              is_base && (E::has_exact_keys || all.equivalent(key_of<E>(*next), key_of<E>(*next)));
          if (!add(from, how, all, mode, *next, entry_cost)) return;
        }
      }
    });
    return loaded_of(all);
  }

  /// The order is not trusted: it may be another comparator's, or that of addresses.
  static loaded load_sorted(loader& from, const plan& how, record& found, header* /*shell*/) {
    const std::vector<tree> parts = pieces::parts_of(from, how, found);
    const auto is_before = [less = E().key_less()](const entry& a, const entry& b) -> bool {
      return detail::call(less, key_of<E>(a), key_of<E>(b));
    };
    const auto edge_of = [](const tree& part, std::size_t index) -> const entry& {
      header* holder = part.leaf_for<shape_for<entry>>(index);
      return leaf<entry>::of(holder).data()[index];
    };
    bool is_in_order = true;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const auto fresh = found.form == record_form::run
                             ? leaf<entry>::of(parts[i].root()).elements()
                             : std::span<entry>();
      is_in_order =
          is_in_order && std::ranges::adjacent_find(fresh, std::not_fn(is_before)) == fresh.end();
      is_in_order =
          is_in_order && (i == 0 || is_before(edge_of(parts[i - 1], parts[i - 1].size() - 1),
                                              edge_of(parts[i], 0)));
    }
    if (is_in_order) return pieces::piece_of(from, found, parts);

    E all;
    edit(from, [&](const auto& mode) {
      for (const tree& part : parts) {
        for (std::size_t i = 0; i < part.size(); ++i) {
          entry copy = edge_of(part, i);
          if (!add(from, how, all, mode, copy, 2 * sizeof(entry))) return;
        }
      }
    });
    return loaded_of(all);
  }

  static constexpr record_kind make_kind() {
    record_kind both = {
        .identity = token_of<E>(),
        .type = saving::describe<E>,
        .write = nullptr,
        .load = nullptr,
        .revise = revise,
        .is_piece = true,
        .may_cycle = true,
        .has_linked_keys =
            holds_edges<std::conditional_t<E::is_table, entry, typename entries::key>>};
    if constexpr (is_sorted) {
      both.write = pieces::write;
      both.load = load_sorted;
    } else {
      both.write = write_bucket;
    }
    return both;
  }

  static const record_kind* kind() noexcept { return kept_kind<make_kind>(); }
};

/// A frozen collection is not traced, and so cannot be on a cycle.
template <class Engine>
bool expect_frozen_nodes(loader& from, const Engine& engine) {
  detail::for_each_edge(engine, [&](const auto& edge) { from.expect_frozen(edge.target()); });
  return from.ok();
}

/// A collection and its builder are saved as their engine, so either loads as the other.
template <class C, shape Kind>
  requires(Kind == shape::vector || Kind == shape::keyed)
struct codec<C, Kind> {
  using engine = std::remove_cvref_t<decltype(access::engine_of(std::declval<C&>()))>;

  static descriptor describe() { return codec<engine>::describe(); }
  static void write(writer& out, const C& all) { saving::write(out, access::engine_of(all)); }

  static C make(loader& from, const plan& how, cursor& in) {
    C all;
    std::optional<engine> contents = saving::make<engine>(from, how, in);
    if (!contents) return all;
    if constexpr (frozen_collection<C>) {
      if (!expect_frozen_nodes(from, *contents)) return all;
    } else if constexpr (!keyed_engine<engine>) {
      *contents = std::move(*contents).settled();
    }
    access::engine_of(all) = *std::move(contents);
    return all;
  }
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_COLLECTION_CODECS_H_
