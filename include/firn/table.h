/// \file
/// `table` and `table_builder`: records that are found by a key of their own.

#ifndef FIRN_TABLE_H_
#define FIRN_TABLE_H_

#include <firn/collections/keyed/hash_engine.h>
#include <firn/collections/keyed/keyed_builder.h>
#include <firn/collections/keyed/keyed_frozen.h>
#include <firn/errors.h>
#include <firn/functional.h>

#include <concepts>
#include <cstddef>
#include <type_traits>

namespace firn {

/// The key of a record is its member `id`.
struct id_key {
  template <class Record>
  constexpr const auto& operator()(const Record& record) const noexcept {
    static_assert(
        requires { record.id; },
        "Firn: the records of a table need a member `id`. To use another, write "
        "firn::table<T, firn::member_key<&T::other>>.");
    return record.id;
  }
};

/// The key is this data member, or what this member function returns.
template <auto Member>
  requires std::is_member_pointer_v<decltype(Member)>
struct member_key {
  template <class Record>
  constexpr decltype(auto) operator()(const Record& record) const {
    return std::invoke(Member, record);
  }
};

namespace detail {

template <class KeyOf>
inline constexpr bool names_data_member = false;
template <auto Member>
inline constexpr bool names_data_member<member_key<Member>> =
    std::is_member_object_pointer_v<decltype(Member)>;

/// What the hasher and the equality of a table share. They take a record, or what stands for a key.
/// `T` may be incomplete until they are called.
template <class T, class KeyOf>
struct table_keys {
  using is_transparent = void;
  using key_of_record = KeyOf;

  template <std::derived_from<T> Record>
  static decltype(auto) key_of(const Record& record) {
    return KeyOf()(static_cast<const T&>(record));
  }

  /// Only if the key is a data member, which is there whatever is written to the record.
  template <std::same_as<T> Record>
    requires std::same_as<KeyOf, id_key> || names_data_member<KeyOf>
  static auto& member_of(Record& record) noexcept {
    if constexpr (std::same_as<KeyOf, id_key>) {
      return record.id;
    } else {
      return [&]<auto Member>(member_key<Member>) -> auto& { return record.*Member; }(KeyOf());
    }
  }

  template <class Record>
  using key_for = std::remove_cvref_t<decltype(key_of(std::declval<const Record&>()))>;

  template <class Subject>
  static decltype(auto) key_in(const Subject& subject) {
    if constexpr (std::is_convertible_v<const Subject*, const T*>) {
      return key_of(subject);
    } else if constexpr (transparent<hash<key_for<T>>> || std::is_same_v<Subject, key_for<T>>) {
      return subject;
    } else {
      static_assert(source_of<const Subject&, key_for<T>>, "Firn: this is not a key of the table.");
      return static_cast<key_for<T>>(subject);
    }
  }
};

template <class T, class KeyOf>
struct table_hash : table_keys<T, KeyOf> {
  using is_avalanching = void;

  std::size_t operator()(const auto& subject) const {
    return hash<typename table_hash::template key_for<T>>()(this->key_in(subject));
  }
};

template <class T, class KeyOf>
struct table_equal : table_keys<T, KeyOf> {
  bool operator()(const auto& a, const auto& b) const {
    using key = typename table_keys<T, KeyOf>::template key_for<T>;
    if constexpr (refused_key<key>) {
      return false;
    } else {
      return equal_to<key>()(this->key_in(a), this->key_in(b));
    }
  }
};

template <class T, class KeyOf>
using table_engine = hash_engine<T, void, table_hash<T, KeyOf>, table_equal<T, KeyOf>>;

}  // namespace detail

template <detail::element T, std::default_initializable KeyOf = id_key>
class table_builder;

/// A deeply frozen set of records, no two of which have the same key. `KeyOf()(record)` gives that,
/// and `firn::hash` and `==` must take it. `T` may be incomplete. A table copies in O(1).
///
/// It has the members of a `set`. Those that look up take a key, and `insert` replaces the record
/// that had the same key.
///
/// Threads: any number may read, copy and derive from one.
template <detail::element T, std::default_initializable KeyOf = id_key>
class table : public detail::keyed_frozen<table<T, KeyOf>, table_builder<T, KeyOf>,
                                          detail::table_engine<T, KeyOf>> {
 public:
  using table::keyed_frozen::keyed_frozen;
  table() = default;
  table(std::initializer_list<T> records) : table::keyed_frozen(records) {}
};

/// A mutable `table`. Its records are read-only: change one with `insert` or `update`.
///
/// Threads: as a standard container. If its records can hold a `ref`, as a mutable object.
template <detail::element T, std::default_initializable KeyOf>
class table_builder : public detail::keyed_builder<table_builder<T, KeyOf>, table<T, KeyOf>,
                                                   detail::table_engine<T, KeyOf>> {
 public:
  using table_builder::keyed_builder::keyed_builder;
  table_builder() = default;
  table_builder(std::initializer_list<T> records) : table_builder::keyed_builder(records) {}
  using table_builder::keyed_builder::operator=;
};

// g++ deduces from a list only if the class itself, and not its base, has the constructor.
template <class T>
table(std::initializer_list<T>) -> table<T>;
template <std::ranges::input_range R>
explicit table(R&&) -> table<std::ranges::range_value_t<R>>;

template <class T>
table_builder(std::initializer_list<T>) -> table_builder<T>;
template <std::ranges::input_range R>
explicit table_builder(R&&) -> table_builder<std::ranges::range_value_t<R>>;

template <class... Ts>
inline constexpr detail::shape detail::own_shape<table<Ts...>> = detail::shape::keyed;
template <class... Ts>
inline constexpr detail::shape detail::own_shape<table_builder<Ts...>> = detail::shape::keyed;

}  // namespace firn

template <class... Parameters>
struct std::hash<firn::table<Parameters...>> : firn::detail::hash_by_abseil {};

#endif  // FIRN_TABLE_H_
