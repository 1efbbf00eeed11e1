// Making a sorted tree from a range: a leaf at a time for as long as that is in order. If most of
// it is not, sorting it first takes a fraction of the time that searching for each key would.

#ifndef FIRN_COLLECTIONS_KEYED_SORTED_FILL_H_
#define FIRN_COLLECTIONS_KEYED_SORTED_FILL_H_

#include <firn/collections/keyed/keyed_engine.h>
#include <firn/collections/tree/tree_editor.h>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <ranges>
#include <utility>
#include <vector>

namespace firn::detail {

template <keyed_engine E, bool Mutable>
class leaf_filler {
  using entry = typename E::entry;
  using editor = typename E::template editor<Mutable>;
  using node = leaf<entry>;

 public:
  leaf_filler(const E& engine, tree& target, std::size_t expected) noexcept
      : engine_(engine), tree_(target), room_(std::min(expected, editor::capacity)) {}

  /// Moves from `next`, unless that does not come after all so far.
  bool try_add(const editing<Mutable>& mode, entry& next) {
    if (last_ != nullptr && !detail::call(engine_.key_less(), key_of<E>(*last_), key_of<E>(next)))
      return false;
    admit(mode, next);
    if (filling_.target() == nullptr || node::of(filling_).size == node::of(filling_).capacity) {
      flush();
      filling_ = editor::empty_leaf(room_);
    }
    node::of(filling_).append(run<entry>{std::addressof(next), 1, true});
    last_ = std::addressof(node::of(filling_).elements().back());
    return true;
  }

  void flush() {
    if (filling_.target() != nullptr) editor::push_leaf(tree_, filling_.target());
    filling_.reset();
  }

 private:
  const E& engine_;
  tree& tree_;
  std::size_t room_;
  node_ptr filling_;
  const entry* last_ = nullptr;
};

/// As `std::stable_sort`, whose version in libstdc++ 12 makes clang warn in the user's build.
template <std::semiregular T, std::predicate<const T&, const T&> Less>
void merge_sort(std::vector<T>& all, Less less) {
  constexpr std::size_t first_run = 8;
  for (std::size_t i = 1; i < all.size(); ++i) {
    const T next = all[i];
    std::size_t at = i;
    for (; at % first_run != 0 && less(next, all[at - 1]); --at) all[at] = all[at - 1];
    all[at] = next;
  }
  std::vector<T> merged(all.size() > first_run ? all.size() : 0);
  for (std::size_t run = first_run; run < all.size(); run *= 2, all.swap(merged)) {
    const auto at = [&](std::size_t i) { return all.data() + std::min(i, all.size()); };
    for (std::size_t i = 0; i < all.size(); i += 2 * run)
      std::merge(at(i), at(i + run), at(i + run), at(i + (2 * run)), merged.data() + i, less);
  }
}

/// Of entries with one key, the first is kept. `Keys` is how the branches of `target` know a key.
template <class Keys, keyed_engine E, bool Mutable>
void sort_into(const E& engine, tree& target, const editing<Mutable>& mode,
               std::vector<typename E::entry>& entries) {
  std::vector<std::pair<word, typename E::entry*>> order;
  order.reserve(entries.size());
  for (auto& each : entries)
    order.emplace_back(Keys::for_key(key_of<E>(each)), std::addressof(each));
  merge_sort(order, [&](const auto& a, const auto& b) {
    return detail::call(engine.key_less(), Keys::read(a.first), Keys::read(b.first));
  });
  leaf_filler<E, Mutable> filler(engine, target, entries.size());
  for (const auto& each : order) filler.try_add(mode, *each.second);
  filler.flush();
}

template <class Keys, keyed_engine E, bool Mutable, std::ranges::input_range R>
void fill_sorted(E& engine, tree& target, const editing<Mutable>& mode, R&& range) {
  using entry = typename E::entry;
  constexpr bool may_be_long = !is_instance<std::remove_cvref_t<R>, std::initializer_list>;
  std::size_t expected = ~std::size_t{0};
  if constexpr (std::ranges::sized_range<R>)
    expected = static_cast<std::size_t>(std::ranges::size(range));

  leaf_filler<E, Mutable> filler(engine, target, expected);
  std::vector<entry> unsorted;
  // They are sorted in batches that grow, so that repeated keys take no more memory than distinct
  // ones.
  const auto absorb = [&] {
    if constexpr (may_be_long) {
      if (unsorted.size() > engine.size() / 4) {
        std::vector<entry> all;
        all.reserve(engine.size() + unsorted.size());
        for (auto at = engine.begin(); at != engine.end(); ++at) all.push_back(*at);
        for (entry& each : unsorted) all.push_back(std::move(each));
        target = tree();
        return sort_into<Keys>(engine, target, mode, all), unsorted.clear();
      }
    }
    for (entry& each : unsorted) put(engine, mode, std::move(each), false);
    unsorted.clear();
  };
  for (bool in_order = true; auto&& each : range) {
    entry next(std::forward<decltype(each)>(each));
    if (in_order && filler.try_add(mode, next)) continue;
    if (std::exchange(in_order, false)) filler.flush();
    unsorted.push_back(std::move(next));
    if (unsorted.size() >= std::max<std::size_t>(4 * engine.size(), 1U << 20U)) absorb();
  }
  filler.flush();
  absorb();
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_SORTED_FILL_H_
