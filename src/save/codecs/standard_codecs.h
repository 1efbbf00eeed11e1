// Numbers, text and the types of the standard library.

#ifndef FIRN_SRC_SAVE_CODECS_STANDARD_CODECS_H_
#define FIRN_SRC_SAVE_CODECS_STANDARD_CODECS_H_

#include <firn/gc/describe/field_names.h>
#include <firn/src/save/codecs/codec.h>

#include <bit>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

namespace firn::detail::saving {

template <class T>
struct number_codec {
  using number = typename std::conditional_t<std::is_enum_v<T>, std::underlying_type<T>,
                                             std::type_identity<T>>::type;

  // Whether a `char` or a `wchar_t` has a sign differs between platforms, as does the size of the
  // latter.
  static constexpr bool is_wide = std::same_as<number, wchar_t>;
  static constexpr type_kind kind =
      std::same_as<number, bool>                                    ? type_kind::boolean
      : std::same_as<number, char> || std::same_as<number, char8_t> ? type_kind::character
      : std::is_floating_point_v<number>                            ? type_kind::real
      : std::is_signed_v<number> && !is_wide                        ? type_kind::signed_integer
                                                                    : type_kind::unsigned_integer;
  static constexpr unsigned bits = kind <= type_kind::character ? 0
                                   : is_wide                    ? 32
                                                                : 8 * sizeof(number);

  static descriptor describe() { return {kind, bits}; }

  static void write(writer& out, T value) {
    const auto raw = static_cast<number>(value);
    if constexpr (kind == type_kind::real) {
      out.fixed(std::bit_cast<std::conditional_t<bits == 32, std::uint32_t, std::uint64_t>>(raw),
                sizeof(raw));
    } else if constexpr (bits <= 8) {
      out.byte(static_cast<std::uint8_t>(raw));
    } else if constexpr (kind == type_kind::signed_integer) {
      out.varint(zigzag(raw));
    } else {
      out.varint(static_cast<std::make_unsigned_t<number>>(raw));
    }
  }

  static T make(loader& from, const plan& how, cursor& in) {
    if constexpr (kind == type_kind::boolean) {
      return static_cast<T>(in.flag(from));
    } else if constexpr (kind != type_kind::real) {
      return static_cast<T>(static_cast<number>(read_number(*how.file, in, from)));
    } else {
      const std::uint64_t raw = read_number(*how.file, in, from);
      if (how.file->kind != type_kind::real) return static_cast<T>(static_cast<std::int64_t>(raw));
      if (how.file->detail == 32) return std::bit_cast<float>(static_cast<std::uint32_t>(raw));
      return static_cast<T>(std::bit_cast<double>(raw));
    }
  }
};

template <class T>
  requires std::is_arithmetic_v<T> && (!std::same_as<T, long double>)
struct codec<T, shape::scalar> : number_codec<T> {};

template <class T>
  requires(sizeof(T) <= sizeof(std::uint64_t))
struct codec<T, shape::enumeration> : number_codec<T> {};

template <saved_text T>
struct codec<T, shape::text> {
  static descriptor describe() { return {type_kind::text}; }

  static void write(writer& out, const T& text) {
    out.text({reinterpret_cast<const char*>(text.data()), text.size()});
  }

  static std::optional<T> make(loader& from, const plan& /*how*/, cursor& in) {
    const std::string_view text = in.text(from);
    if (!from.charge(text.size())) return std::nullopt;
    return std::optional<T>(std::in_place, text.begin(), text.end());
  }
};

/// One with state of its own could not be made again.
template <class T>
consteval bool has_stateless_functions() {
  if constexpr (requires(const T& all) { all.key_comp(); }) {
    return std::is_empty_v<decltype(std::declval<const T&>().key_comp())>;
  } else if constexpr (requires(const T& all) { all.hash_function(); }) {
    return std::is_empty_v<decltype(std::declval<const T&>().hash_function())> &&
           std::is_empty_v<decltype(std::declval<const T&>().key_eq())>;
  } else {
    return true;
  }
}

template <class T>
consteval bool require_stateless() {
  static_assert(has_stateless_functions<T>(),
                "Firn cannot save a container whose hasher or comparator has state. Specialise "
                "firn::save_converter for it.");
  return true;
}

/// The elements are written where the container is, and so are never shared.
template <class T, class Element = std::remove_cv_t<typename parts<T, shape::sequence>::element>>
struct list_codec {
  static_assert(require_stateless<T>());

  static descriptor describe() { return {type_kind::list, 0, {}, {part_of<Element>()}}; }

  static void write(writer& out, const T& all) {
    const auto& items = parts<T, shape::sequence>::items(all);
    out.varint(static_cast<std::size_t>(std::distance(std::begin(items), std::end(items))));
    for (const auto& each : items) saving::write<Element>(out, each);
  }

  static void read(loader& from, const plan& how, cursor& in, T& all) {
    if constexpr (has_linked_keys<T>()) {
      if (from.puts_off_keys()) return from.skip(how.type, in);
    }
    const std::size_t count = in.count(from);
    if constexpr (is_fixed_array<T>) {
      if (count != std::size(all))
        return void(from.refuse(how, "has " + std::to_string(count) +
                                         " elements in the file, but " +
                                         std::to_string(std::size(all)) + " in the program"));
      for (const auto& each : all) saving::read(from, how.part(), in, each);
    } else if constexpr (described<T> || valarray_like<T>) {
      std::vector<Element> elements;
      if (!list_codec<std::vector<Element>>::read_some(from, how, in, count, elements)) return;
      all = parts<T>::make(std::move(elements));
      const auto& items = parts<T>::items(all);
      if (static_cast<std::size_t>(std::distance(std::begin(items), std::end(items))) != count)
        from.refuse(how, "has more elements, or keys that are alike, than its container takes");
    } else {
      read_some(from, how, in, count, all);
    }
  }

  /// Returns false after a fault.
  static bool read_some(loader& from, const plan& how, cursor& in, std::size_t count, T& all) {
    constexpr bool is_flat = requires { all.capacity(); } && !requires { typename T::key_type; };
    if (!from.charge(count * (sizeof(Element) + (is_flat ? 0 : 4 * sizeof(word))))) return false;
    all.clear();
    if constexpr (requires { all.reserve(count); }) all.reserve(count);
    auto add = adder_for(all);
    for (std::size_t i = 0; i < count; ++i) {
      std::optional<Element> next = saving::make<Element>(from, how.part(), in);
      if (!next) return false;
      add(*std::move(next));
    }
    if constexpr (with_unique_keys<T>) {
      if (all.size() != count) from.refuse(how, "has a key twice");
    }
    return from.ok();
  }

 private:
  static auto adder_for(T& all) {
    if constexpr (requires { all.before_begin(); }) {
      return [&all, last = all.before_begin()](Element&& next) mutable {
        last = all.insert_after(last, std::move(next));
      };
    } else if constexpr (requires { all.push_back(std::declval<Element>()); }) {
      return [&all](Element&& next) { all.push_back(std::move(next)); };
    } else {
      return [&all](Element&& next) { all.insert(all.end(), std::move(next)); };
    }
  }
};

template <class T>
struct codec<T, shape::sequence> : list_codec<T> {};
template <class T>
struct codec<T, shape::map> : list_codec<T> {};
template <class T>
struct codec<T, shape::text> : list_codec<T> {};

template <class T>
  requires(!is_instance<T, std::unique_ptr>)
struct codec<T, shape::optional> {
  using held = typename parts<T>::held;

  static descriptor describe() { return {type_kind::optional, 0, {}, {part_of<held>()}}; }

  static void write(writer& out, const T& maybe) {
    out.byte(maybe ? 1 : 0);
    if (maybe) saving::write(out, *maybe);
  }

  static T make(loader& from, const plan& how, cursor& in) {
    if (!in.flag(from)) return T();
    std::optional<held> made = saving::make<held>(from, how.part(), in);
    return made ? parts<T>::make(*std::move(made)) : T();
  }
};

/// Which of the C++ type's alternatives follows. Null after a fault.
inline const plan::step* read_choice(loader& from, const plan& how, cursor& in) {
  const std::uint64_t index = in.varint(from);
  if (index >= how.steps.size()) {
    from.damaged("a choice has no such alternative");
  } else if (how.steps[index].into == nullptr) {
    from.refuse(how, "holds alternative " + std::to_string(index) + " (" +
                         how.file->parts[index].name.substr(0, 80) +
                         ") in the file, which the program does not have");
  }
  return from.ok() ? &how.steps[index] : nullptr;
}

/// That of a program's own class or enum, also behind a handle or a pointer. Otherwise empty.
template <class T>
std::string alternative_name() {
  if constexpr (!from_known_library<T> && !from_firn<T>) {
    return std::is_class_v<T> || std::is_enum_v<T> ? plain_name(token_of<T>()) : "";
  } else if constexpr (requires { typename T::element_type; }) {
    return alternative_name<std::remove_cv_t<typename T::element_type>>();
  } else if constexpr (requires(const T& holder) { *holder; }) {
    return alternative_name<std::remove_cvref_t<decltype(*std::declval<const T&>())>>();
  } else {
    return "";
  }
}

template <class T>
std::vector<std::string> former_names_in(std::string_view name) {
  std::vector<std::string> names;
  for (const auto& [from, to] : renamed_fields<T>) {
    if (without_underscore(to) == name) names.push_back(without_underscore(from));
  }
  return names;
}

template <class Variant>
struct codec<Variant, shape::variant> {
  static constexpr std::size_t size = parts<Variant>::positions::size();

  static descriptor describe() {
    return []<class... Ts>(type_list<Ts...>) -> descriptor {
      return {type_kind::choice, 0, {}, {alternative<Ts>()...}};
    }(typename parts<Variant>::types());
  }

  static void write(writer& out, const Variant& one_of) {
    if (parts<Variant>::index(one_of) >= size)
      return void(out.stop(absl::FailedPreconditionError("has a variant with no value")));
    out.varint(parts<Variant>::index(one_of));
    parts<Variant>::each(one_of, [&](const auto& held) { saving::write(out, held); });
  }

  static std::optional<Variant> make(loader& from, const plan& how, cursor& in) {
    const plan::step* chosen = read_choice(from, how, in);
    if (chosen == nullptr) return std::nullopt;
    return make_at(from, *chosen, in);
  }

 private:
  template <class T>
  static descriptor::part alternative() {
    descriptor::part made = part_of<T>(alternative_name<std::remove_cv_t<T>>());
    made.former_names = former_names_in<Variant>(made.name);
    return made;
  }

  template <std::size_t I = 0>
  static std::optional<Variant> make_at(loader& from, const plan::step& chosen, cursor& in) {
    if constexpr (I + 1 < size) {
      if (chosen.part != I) return make_at<I + 1>(from, chosen, in);
    }
    auto held =
        saving::make<typename parts<Variant>::template alternative<I>>(from, *chosen.into, in);
    if (!held) return std::nullopt;
    return std::optional<Variant>(std::in_place,
                                  parts<Variant>::template make<I>(*std::move(held)));
  }
};

/// A count of ticks. The unit is in the type, so that a file in milliseconds is never read as
/// seconds.
template <class T>
  requires(duration_like<T> || system_time<T>) && (!described<T>)
struct codec<T, shape::converted> {
  using rules = standard_description<T>;
  using number = typename T::rep;

  static descriptor describe() {
    descriptor made = codec<number>::describe();
    made.name = std::to_string(rules::unit.num) + "/" + std::to_string(rules::unit.den) +
                (rules::unit.is_moment ? " s since 1970" : " s");
    return made;
  }
  static void write(writer& out, T time) { saving::write(out, rules::count(time)); }
  static T make(loader& from, const plan& how, cursor& in) {
    return rules::of_count(saving::make<number>(from, how, in).value_or(number()));
  }
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_STANDARD_CODECS_H_
