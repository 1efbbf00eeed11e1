// A `codec<T>` has all that is special to saving a `T`:
//
//     static descriptor describe();
//     static void write(writer&, const T&);
//     static T make(loader&, const plan&, cursor&);        one of these two, or both
//     static void read(loader&, const plan&, cursor&, T&);
//
// After a fault, `make` may give any value, and `read` may leave any. So that it need not have one,
// `make` may return a `std::optional<T>`.
//
// This file has the ways to call one, and the codecs of converted types.

#ifndef FIRN_SRC_SAVE_CODECS_CODEC_H_
#define FIRN_SRC_SAVE_CODECS_CODEC_H_

#include <absl/status/statusor.h>
#include <firn/collections/nodes/same.h>
#include <firn/fields.h>
#include <firn/save_traits.h>
#include <firn/src/save/load/loader.h>
#include <firn/src/save/write/writer.h>

#include <concepts>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

namespace firn::detail::saving {

template <class T>
concept convertible_for_saving = requires(const T& value) { save_converter<T>::to(value); };

template <class T>
concept saved_text = std::same_as<T, std::string> || std::same_as<T, std::u8string>;

template <class T>
consteval shape saved_shape() {
  if constexpr (convertible_for_saving<T>) {
    return shape::custom;
  } else {
    return shape_of<T>();
  }
}

/// Every type has its descriptor made, so a type that cannot be saved gets one error there, and
/// these members give no more.
template <class T>
struct refused_codec {
  static void write(writer& /*out*/, const T& /*value*/) {}
  static std::optional<T> make(loader& /*from*/, const plan& /*how*/, cursor& /*in*/) {
    return std::nullopt;
  }
  static void read(loader& /*from*/, const plan& /*how*/, cursor& /*in*/, T& /*value*/) {}
};

/// The compiler names `Unsaved` beside the message.
template <class Unsaved, shape = saved_shape<Unsaved>()>
struct codec : refused_codec<Unsaved> {
  static descriptor describe() {
    static_assert(
        sizeof(Unsaved) == 0,
        "Firn cannot save this type. List a class's members with FIRN_FIELDS or FIRN_DESCRIBE, or "
        "specialise "
        "firn::describe or firn::save_converter for it; or, to leave it out, firn::is_transient.");
    return {type_kind::record};
  }
};

template <class T>
[[FIRN_DETAIL_PER_MODULE]] const descriptor& describe() {
  const platform::section whole;  // A fork must not find the initialiser under way.
  static const descriptor* const made = [] {
    auto* described = new descriptor(codec<std::remove_cv_t<T>>::describe());  // Never destroyed.
    described->type = token_of<T>();
    return described;
  }();
  return *made;
}

template <class T>
descriptor::part part_of(std::string name = {}) {
  return {std::move(name), describe<std::remove_cv_t<T>>};
}

template <class T>
void write(writer& out, const T& value) {
  codec<std::remove_cv_t<T>>::write(out, value);
}

/// The constructor may be private in a class that has `FIRN_FIELDS`.
template <class T>
concept has_default = requires { access::make_default<T>(); };

template <class T>
T default_of() {
  static_assert(
      has_default<T>,
      "Firn loads a value by making a default one and filling it. Give this type a default "
      "constructor, which may be private, or specialise firn::save_converter for it.");
  return access::make_default<T>();
}

template <class T>
concept made_by_codec = requires { &codec<T>::make; };

template <class T>
std::optional<T> start_making([[maybe_unused]] loader& from, [[maybe_unused]] const plan& how,
                              [[maybe_unused]] cursor& in) {
  if constexpr (made_by_codec<T>) {
    return codec<T>::make(from, how, in);
  } else if constexpr (std::is_default_constructible_v<T>) {
    return std::optional<T>(std::in_place);
  } else {
    return default_of<T>();
  }
}

/// Empty if, and only if, there has been a fault.
template <class T, class Plain = std::remove_cv_t<T>>
std::optional<Plain> make(loader& from, const plan& how, cursor& in) {
  std::optional<Plain> made = start_making<Plain>(from, how, in);
  if constexpr (!made_by_codec<Plain>) codec<Plain>::read(from, how, in, *made);
  if (!from.ok()) [[unlikely]]
    made.reset();
  return made;
}

/// `target` is not frozen yet, and so const in name alone.
template <class T>
void read(loader& from, const plan& how, cursor& in, const T& target) {
  T& writable = const_cast<T&>(target);
  if constexpr (requires { codec<T>::read(from, how, in, writable); }) {
    codec<T>::read(from, how, in, writable);
  } else if constexpr (std::is_move_assignable_v<T>) {
    if (auto made = saving::make<T>(from, how, in)) writable = *std::move(made);
  } else if (auto made = saving::make<T>(from, how, in)) {
    [&]() noexcept {
      std::destroy_at(std::addressof(writable));
      std::construct_at(std::addressof(writable), *std::move(made));
    }();
  }
}

/// Freezes any object that a default value has made.
template <class T>
void freeze_inside([[maybe_unused]] const T& value) {
  if constexpr (surveyed<T>.edges && !surveyed<T>.refused) {
    detail::for_each_edge(value, [](const auto& edge) {
      if (!drop_if_expired(edge)) freezer::freeze(edge.target());
    });
  }
}

/// Writes a value that stands for another. If it links to anything, that has to last.
template <class Image>
// NOLINTNEXTLINE(performance-unnecessary-value-param): for some types it is kept
void write_image(writer& out, Image image) {
  const scratch::nested level(out);
  if (!level) return;
  if constexpr (std::is_trivially_copyable_v<Image> || saved_text<Image>) {
    saving::write(out, image);
  } else {
    const std::size_t links = out.link_count();
    saving::write(out, image);
    if (out.link_count() != links) out.keep(std::move(image));
  }
}

/// Whether a container's comparator or hasher may read other objects.
template <class T>
consteval bool has_linked_keys() {
  if constexpr (requires { typename T::key_type; }) {
    return holds_edges<typename T::key_type>;
  } else if constexpr (requires { typename T::value_compare; }) {
    return holds_edges<typename T::value_type>;
  } else {
    return false;
  }
}

/// Saves a `T` as what `Converter::to` gives.
template <class T, class Converter>
struct converting {
  using shown = std::remove_const_t<decltype(Converter::to(std::declval<const T&>()))>;
  using image = std::remove_cvref_t<typename image_traits<shown>::type>;

  static descriptor describe() { return codec<image>::describe(); }

  static void write(writer& out, const T& value) {
    out.note_fleeting(is_instance<T, shallow>);
    if constexpr (std::is_lvalue_reference_v<shown> && !described<T> &&
                  !convertible_for_saving<T>) {
      saving::write(out, Converter::to(value));
    } else {
      write_image<image>(out, Converter::to(value));
    }
  }

  static std::optional<T> make(loader& from, const plan& how, cursor& in) {
    if constexpr (restorable<T, Converter, image>) {
      return restore(from, how, in);
    } else {
      refuse_to_restore<T>();
      return std::nullopt;
    }
  }

 private:
  static std::optional<T> restore(loader& from, const plan& how, cursor& in) {
    const scratch::nested level(from);
    if (!level) return std::nullopt;
    from.note_fleeting(is_instance<T, shallow>);
    if constexpr (container_adaptor<T> && !convertible_for_saving<T>) {
      if (has_linked_keys<T>() && from.puts_off_keys()) {
        from.skip(how.type, in);
        return T();
      }
    }
    std::optional<image> saved = saving::make<image>(from, how, in);
    if (!saved) return std::nullopt;
    auto made = Converter::from(*std::move(saved));
    if constexpr (std::same_as<decltype(made), absl::StatusOr<T>>) {
      if (!made.ok())
        return from.refuse(how, "was refused: " + std::string(made.status().message()));
      return *std::move(made);
    } else if constexpr (is_instance<decltype(made), parsed>) {
      if (!made.wanted.empty()) return from.refuse(how, "is not " + made.wanted);
      return made.result;
    } else {
      return std::optional<T>(std::in_place, std::move(made));
    }
  }
};

template <class T>
struct codec<T, shape::custom> : converting<T, save_converter<T>> {};

template <class T>
struct codec<T, shape::converted> : converting<T, typename parts<T>::rules> {};

/// A lasting copy of what `Make` returns. Not a member of each codec, where g++ 12 may ignore the
/// attribute.
template <record_kind (*Make)()>
[[FIRN_DETAIL_PER_MODULE]] const record_kind* kept_kind() noexcept {
  static constexpr record_kind made = Make();
  return &made;
}

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_CODEC_H_
