// Trailer arrays and histories.

#ifndef FIRN_SRC_SAVE_CODECS_VERSION_CODECS_H_
#define FIRN_SRC_SAVE_CODECS_VERSION_CODECS_H_

#include <firn/history.h>
#include <firn/src/save/codecs/collection_codecs.h>
#include <firn/src/save/codecs/pointer_codecs.h>
#include <firn/trailer_array.h>

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

namespace firn::detail::saving {

/// The codec of a record of Firn's own. `Image` has `name`, `field_names` and `FIRN_DETAIL_FIELDS`.
template <class Image>
struct image_codec {
  static descriptor describe() {
    descriptor made = {type_kind::record, 0, Image::name};
    [&]<class... Fields>(type_list<Fields...>) {
      (made.parts.push_back(
           part_of<std::remove_cvref_t<Fields>>(Image::field_names[made.parts.size()])),
       ...);
    }(typename pack_of<Image>::types{});
    return made;
  }

  static void write(writer& out, const Image& image) {
    access::fields(image).apply([&](const auto&... field) { (saving::write(out, field), ...); });
  }

  static void read(loader& from, const plan& how, cursor& in, Image& image) {
    const scratch::nested level(from);
    if (!how.is_in_order) from.refuse(how, "is not a " + std::string(Image::name) + " in the file");
    if (!level) return;
    const plan::step* next = how.steps.data();
    access::fields(image).apply(
        [&](const auto&... field) { (saving::read(from, *next++->into, in, field), ...); });
  }
};

template <class T>
concept own_image = lists_fields<T> && !names_fields<T> && requires { T::field_names; };

template <own_image Image>
struct codec<Image, shape::opaque> : image_codec<Image> {};

/// A version is another with some cells changed, or else has its `cells`.
template <class T>
struct trailer_image {
  static constexpr const char* name = "trailer_array";
  static constexpr std::array field_names = {"base", "cells", "changes"};

  trailer_array<T> base;
  vector<T> cells;
  std::vector<std::pair<std::uint32_t, T>> changes;

  FIRN_DETAIL_FIELDS(base, cells, changes);
};

template <class T>
struct trailer_rules {
  using image = trailer_image<T>;

  static word identity(const trailer_array<T>& array) noexcept {
    return reinterpret_cast<word>(access::engine_of(array).handle().node);
  }

  static void write(writer& out, const trailer_array<T>& array) {
    const auto& engine = access::engine_of(array);
    auto& latest = out.memo<
        std::unordered_map<const detail::family*, trailer_array<T>>>()[engine.handle().home];
    image made;
    if (latest.empty() ||
        !out.is_written(shared_codec<trailer_array<T>, trailer_rules>::item_for(latest))) {
      made.cells = vector<T>(array.view());
    } else if (auto suspects = access::engine_of(made.base = latest).suspects(engine)) {
      for (auto& each : *suspects) made.changes.emplace_back(each.index, std::move(each.after));
    } else {
      const trailer_view<T> before = latest.view();
      const trailer_view<T> after = array.view();
      for (std::uint32_t i = 0; i < array.size(); ++i) {
        if (!same<evidence::certain>(before[i], after[i])) made.changes.emplace_back(i, after[i]);
      }
    }
    latest = array;
    write_image(out, std::move(made));
  }

  static std::optional<trailer_array<T>> make(loader& from, const plan& how, cursor& in) {
    std::optional<image> saved = saving::make<image>(from, how, in);
    if (!saved) return std::nullopt;
    if (saved->base.empty() == saved->cells.empty() ||
        saved->cells.size() > trailer_array<T>::max_size())
      return from.damaged("a trailer array is malformed");
    if (!from.charge(saved->cells.size() * sizeof(T))) return std::nullopt;
    trailer_array<T> array = saved->base.empty() ? trailer_array<T>(saved->cells) : saved->base;
    for (auto& [index, value] : saved->changes) {
      if (index >= array.size()) return from.damaged("a change is outside its array");
      freeze_inside(value);
      const detail::family* home = access::engine_of(array).handle().home;
      array = array.set(index, std::move(value));
      const std::size_t copied = access::engine_of(array).handle().home == home ? 1 : array.size();
      if (!from.charge(sizeof(delta) + (sizeof(T) * copied))) return std::nullopt;
    }
    return array;
  }
};

template <class T>
struct codec<trailer_array<T>, shape::trailer> : shared_codec<trailer_array<T>, trailer_rules<T>> {
};

template <class T>
struct codec<trailer_array_builder<T>, shape::sealed> : list_codec<trailer_array_builder<T>> {
  static void write(writer& out, const trailer_array_builder<T>& all) {
    out.note_aliases();  // Its copies have the same elements.
    list_codec<trailer_array_builder<T>>::write(out, all);
  }
};

template <class C>
struct version_image {
  static constexpr const char* name = "version";
  static constexpr std::array field_names = {"number", "parent", "value"};

  version_number number = 0;
  std::optional<version_number> parent;
  std::optional<C> value;  // Never empty, but `C` may have no default.

  FIRN_DETAIL_FIELDS(number, parent, value);
};

template <class C>
struct history_image {
  static constexpr const char* name = "history";
  static constexpr std::array field_names = {"versions", "tags", "undone", "current", "next"};

  std::vector<version_image<C>> versions;
  std::map<std::string, version_number, std::less<>> tags;
  std::vector<version_number> undone;
  version_number current = 0;
  version_number next = 0;

  FIRN_DETAIL_FIELDS(versions, tags, undone, current, next);
};

template <class C>
struct history_converter {
  static history_image<C> to(const history<C>& log) {
    history_image<C> made = {{}, log.tags_, log.undone_, log.current_, log.next_};
    made.versions.reserve(log.size());
    for (const auto& [number, each] : log.all())
      made.versions.push_back({number, each.parent, each.value});
    return made;
  }

  /// Empty if it is malformed.
  static std::optional<history<C>> from(history_image<C> saved) {
    history<C> log(from_engine{});
    const auto is_known = [&](version_number number) { return log.versions_.contains(number); };
    for (auto& [number, parent, value] : saved.versions) {
      const bool is_newest = log.versions_.empty() || number > log.versions_.rbegin()->first;
      if (!value || number >= saved.next || !is_newest || (parent && !is_known(*parent)))
        return std::nullopt;
      log.versions_.emplace_hint(log.versions_.end(), number,
                                 typename history<C>::record{*std::move(value), parent});
    }
    if (!is_known(saved.current) || saved.next > version_number{1} << 63U ||
        !std::ranges::all_of(saved.undone, is_known) ||
        !std::ranges::all_of(saved.tags, [&](const auto& tag) { return is_known(tag.second); }))
      return std::nullopt;
    log.tags_ = std::move(saved.tags);
    log.undone_ = std::move(saved.undone);
    log.current_ = saved.current;
    log.next_ = saved.next;
    return log;
  }
};

template <class C>
struct codec<history<C>, shape::opaque> : converting<history<C>, history_converter<C>> {
  static std::optional<history<C>> make(loader& from, const plan& how, cursor& in) {
    auto saved = saving::make<history_image<C>>(from, how, in);
    if (!saved) return std::nullopt;
    auto log = history_converter<C>::from(*std::move(saved));
    if (!log) from.damaged("a history is malformed");
    return log;
  }
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_VERSION_CODECS_H_
