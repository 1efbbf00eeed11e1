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
#include <firn/save_traits.h>
#include <firn/src/save/load/loader.h>
#include <firn/src/save/write/writer.h>

#include <concepts>
#include <filesystem>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <variant>

namespace firn::detail::saving {

/// The kind of codec that a type gets, which is the first that fits. Types of Firn's have their
/// own.
enum class codec_kind : std::uint8_t {
  converted,
  scalar,
  text,
  fields,
  container,
  optional,
  variant,
  other
};

template <class T>
concept convertible_for_saving = requires(const T& value) { save_converter<T>::to(value); };

template <class T>
concept saved_text = std::same_as<T, std::string> || std::same_as<T, std::u8string>;

/// A class with virtual functions and nothing else needs no list of fields.
template <class T>
concept without_data =
    std::is_class_v<T> &&
    (std::is_empty_v<T> || (std::is_polymorphic_v<T> && sizeof(T) == sizeof(word)));

template <class T>
consteval codec_kind codec_kind_of() {
  if constexpr (convertible_for_saving<T>) {
    return codec_kind::converted;
  } else if constexpr (std::is_enum_v<T> ||
                       (std::is_arithmetic_v<T> && !std::same_as<T, long double>)) {
    return codec_kind::scalar;
  } else if constexpr (saved_text<T>) {
    return codec_kind::text;
  } else if constexpr (from_firn<T> || std::same_as<T, std::filesystem::path> ||
                       !(std::is_class_v<T> || std::is_array_v<T>)) {
    return codec_kind::other;
  } else if constexpr (shape_of<T>() == shape::record || without_data<T>) {
    return codec_kind::fields;
  } else if constexpr (shape_of<T>() == shape::sequence && !valarray_like<T>) {
    return codec_kind::container;
  } else if constexpr (shape_of<T>() == shape::optional && !is_instance<T, std::unique_ptr>) {
    return codec_kind::optional;
  } else {
    return is_instance<T, std::variant> ? codec_kind::variant : codec_kind::other;
  }
}

/// The compiler names `Unsaved` beside the message.
template <class Unsaved, codec_kind = codec_kind_of<Unsaved>()>
struct codec {
  static_assert(
      sizeof(Unsaved) == 0,
      "Firn cannot save this type. List a class's members with FIRN_FIELDS, or specialise "
      "firn::save_converter for it; or, to leave it out, firn::is_transient.");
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

/// Saves a `T` as what `Converter::to` gives.
template <class T, class Converter>
struct converting {
  using image = std::remove_cvref_t<decltype(Converter::to(std::declval<const T&>()))>;

  static descriptor describe() { return codec<image>::describe(); }

  static void write(writer& out, const T& value) { write_image<image>(out, Converter::to(value)); }

  static std::optional<T> make(loader& from, const plan& how, cursor& in) {
    const scratch::nested level(from);
    if (!level) return std::nullopt;
    std::optional<image> saved = saving::make<image>(from, how, in);
    if (!saved) return std::nullopt;
    auto made = Converter::from(*std::move(saved));
    if constexpr (std::same_as<decltype(made), absl::StatusOr<T>>) {
      if (!made.ok())
        return from.refuse(how, "was refused: " + std::string(made.status().message()));
      return *std::move(made);
    } else {
      return std::optional<T>(std::in_place, std::move(made));
    }
  }
};

template <class T>
struct codec<T, codec_kind::converted> : converting<T, save_converter<T>> {};

/// A lasting copy of what `Make` returns. Not a member of each codec, where g++ 12 may ignore the
/// attribute.
template <record_kind (*Make)()>
[[FIRN_DETAIL_PER_MODULE]] const record_kind* kept_kind() noexcept {
  static constexpr record_kind made = Make();
  return &made;
}

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_CODEC_H_
