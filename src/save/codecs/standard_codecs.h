// Numbers, text and the types of the standard library.

#ifndef FIRN_SRC_SAVE_CODECS_STANDARD_CODECS_H_
#define FIRN_SRC_SAVE_CODECS_STANDARD_CODECS_H_

#include <firn/src/save/codecs/codec.h>

#include <array>
#include <bit>
#include <bitset>
#include <chrono>
#include <complex>
#include <filesystem>
#include <iterator>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace firn::detail::saving {

template <class T>
struct codec<T, codec_kind::scalar> {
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
  static_assert(
      bits <= 64,
      "Firn cannot save a number of more than 64 bits. Specialise firn::save_converter for it.");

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
struct codec<T, codec_kind::text> {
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

/// The elements are written where the container is, and so are never shared.
template <class T, class Element = std::remove_cv_t<std::ranges::range_value_t<T>>>
struct list_codec {
  static_assert(require_stateless<T>());

  static descriptor describe() { return {type_kind::list, 0, {}, {part_of<Element>()}}; }

  static void write(writer& out, const T& all) {
    out.varint(static_cast<std::size_t>(std::distance(std::begin(all), std::end(all))));
    for (const auto& each : all) saving::write<Element>(out, each);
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
    } else {
      constexpr bool is_flat = requires { all.capacity(); } && !requires { typename T::key_type; };
      if (!from.charge(count * (sizeof(Element) + (is_flat ? 0 : 4 * sizeof(word))))) return;
      all.clear();
      if constexpr (requires { all.reserve(count); }) all.reserve(count);
      auto add = adder_for(all);
      for (std::size_t i = 0; i < count; ++i) {
        std::optional<Element> next = saving::make<Element>(from, how.part(), in);
        if (!next) return;
        add(*std::move(next));
      }
      if constexpr (with_unique_keys<T>) {
        if (all.size() != count) from.refuse(how, "has a key twice");
      }
    }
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
struct codec<T, codec_kind::container> : list_codec<T> {};

/// A stack, a queue or a priority queue.
template <class T>
  requires(shape_of<T>() == shape::adaptor)
struct codec<T, codec_kind::other> {
  using container = typename T::container_type;

  static descriptor describe() { return codec<container>::describe(); }
  static void write(writer& out, const T& all) {
    saving::write(out, all.*parts<T>::opened::container());
  }

  static T make(loader& from, const plan& how, cursor& in) {
    T all;
    if (has_linked_keys<T>() && from.puts_off_keys()) {
      from.skip(how.type, in);
    } else if (auto elements = saving::make<container>(from, how, in)) {
      for (auto& each : *elements) all.push(std::move(each));
    }
    return all;
  }
};

template <class T>
struct codec<T, codec_kind::optional> {
  using held = typename T::value_type;

  static descriptor describe() { return {type_kind::optional, 0, {}, {part_of<held>()}}; }

  static void write(writer& out, const T& maybe) {
    out.byte(maybe ? 1 : 0);
    if (maybe) saving::write(out, *maybe);
  }

  static T make(loader& from, const plan& how, cursor& in) {
    T maybe;
    if (!in.flag(from)) return maybe;
    if (auto made = saving::make<held>(from, how.part(), in)) maybe.emplace(*std::move(made));
    return maybe;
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

/// A field keeps its name when it turns private, and gains an underscore.
inline std::string saved_name(std::string_view field) {
  return std::string(
      field.substr(0, field.size() - (field.size() > 1 && field.ends_with('_') ? 1 : 0)));
}

template <class T>
std::vector<std::string> former_names_in(std::string_view name) {
  std::vector<std::string> names;
  for (const auto& [from, to] : renamed_fields<T>) {
    if (saved_name(to) == name) names.push_back(saved_name(from));
  }
  return names;
}

template <class... Ts>
struct codec<std::variant<Ts...>, codec_kind::variant> {
  using variant = std::variant<Ts...>;

  static descriptor describe() { return {type_kind::choice, 0, {}, {alternative<Ts>()...}}; }

  static void write(writer& out, const variant& one_of) {
    if (one_of.valueless_by_exception())
      return void(out.stop(absl::FailedPreconditionError("has a variant with no value")));
    out.varint(one_of.index());
    std::visit([&](const auto& held) { saving::write(out, held); }, one_of);
  }

  static std::optional<variant> make(loader& from, const plan& how, cursor& in) {
    const plan::step* chosen = read_choice(from, how, in);
    if (chosen == nullptr) return std::nullopt;
    return make_at(from, *chosen, in);
  }

 private:
  template <class T>
  static descriptor::part alternative() {
    descriptor::part made = part_of<T>(alternative_name<std::remove_cv_t<T>>());
    made.former_names = former_names_in<variant>(made.name);
    return made;
  }

  template <std::size_t I = 0>
  static std::optional<variant> make_at(loader& from, const plan::step& chosen, cursor& in) {
    if constexpr (I + 1 < sizeof...(Ts)) {
      if (chosen.part != I) return make_at<I + 1>(from, chosen, in);
    }
    auto held = saving::make<std::variant_alternative_t<I, variant>>(from, *chosen.into, in);
    if (!held) return std::nullopt;
    return std::optional<variant>(std::in_place, std::in_place_index<I>, *std::move(held));
  }
};

/// The unit is in the type, so that a file in milliseconds is never read as seconds.
template <class Rep, class Period>
struct codec<std::chrono::duration<Rep, Period>, codec_kind::other> {
  using duration = std::chrono::duration<Rep, Period>;

  static descriptor describe() {
    descriptor made = codec<Rep>::describe();
    made.name = std::to_string(Period::num) + "/" + std::to_string(Period::den) + " s";
    return made;
  }
  static void write(writer& out, duration length) { saving::write(out, length.count()); }
  static duration make(loader& from, const plan& how, cursor& in) {
    return duration(saving::make<Rep>(from, how, in).value_or(Rep()));
  }
};

template <class Duration>
struct codec<std::chrono::sys_time<Duration>, codec_kind::other> {
  using time = std::chrono::sys_time<Duration>;

  static descriptor describe() {
    descriptor made = codec<Duration>::describe();
    made.name += " since 1970";
    return made;
  }
  static void write(writer& out, time when) { saving::write(out, when.time_since_epoch()); }
  static time make(loader& from, const plan& how, cursor& in) {
    return time(codec<Duration>::make(from, how, in));
  }
};

struct standard_converter {
  static std::u8string to(const std::filesystem::path& path) { return path.generic_u8string(); }
  static std::filesystem::path from(const std::u8string& text) { return text; }

  template <class T>
  static std::pair<T, T> to(const std::complex<T>& number) {
    return {number.real(), number.imag()};
  }
  template <class T>
  static std::complex<T> from(std::pair<T, T> both) {
    return {both.first, both.second};
  }

  template <std::size_t Size>
  static std::array<bool, Size> to(const std::bitset<Size>& bits) {
    std::array<bool, Size> flags{};
    for (std::size_t i = 0; i < Size; ++i) flags[i] = bits[i];
    return flags;
  }
  template <std::size_t Size>
  static std::bitset<Size> from(const std::array<bool, Size>& flags) {
    std::bitset<Size> bits;
    for (std::size_t i = 0; i < Size; ++i) bits[i] = flags[i];
    return bits;
  }
};

template <>
struct codec<std::filesystem::path, codec_kind::other>
    : converting<std::filesystem::path, standard_converter> {};
template <class T>
struct codec<std::complex<T>, codec_kind::other> : converting<std::complex<T>, standard_converter> {
};
template <std::size_t Size>
struct codec<std::bitset<Size>, codec_kind::other>
    : converting<std::bitset<Size>, standard_converter> {};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_STANDARD_CODECS_H_
