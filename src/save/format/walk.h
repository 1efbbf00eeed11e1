// Goes through a saved value by the file's own types, with no C++ type and no recursion.

#ifndef FIRN_SRC_SAVE_FORMAT_WALK_H_
#define FIRN_SRC_SAVE_FORMAT_WALK_H_

#include <firn/src/save/format/records.h>

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <vector>

namespace firn::detail::saving {

/// A number, as bits that its kind and size give the meaning of. A signed one is extended.
template <class Faults = throwing>
[[nodiscard, FIRN_DETAIL_INLINE]] inline std::uint64_t read_number(const type_entry& type,
                                                                   byte_reader& in,
                                                                   Faults&& faults = {}) {
  const bool is_signed = type.kind == type_kind::signed_integer;
  if (type.kind == type_kind::real) return in.fixed(type.detail / 8U, faults);
  if (type.detail <= 8) {
    const std::uint8_t only = in.byte(faults);
    return is_signed ? static_cast<std::uint64_t>(static_cast<std::int8_t>(only)) : only;
  }
  const std::uint64_t bits = in.varint(faults);
  if (type.detail < 64 && bits >> type.detail != 0)
    return faults.damaged("a number is too large for its type"), 0;
  return is_signed ? static_cast<std::uint64_t>(unzigzag(bits)) : bits;
}

/// Does nothing. A visitor hides those that it needs. `part` is the position in the parts of the
/// type around it, and a link that is not to a sequence has only a `base`.
struct passing_visitor {
  void begin(type_index /*type*/, std::size_t /*part*/) {}
  void number(std::uint64_t /*bits*/) {}
  void text(std::string_view /*bytes*/) {}
  void link(const splice& /*to*/) {}
  void end() {}
};

template <std::derived_from<passing_visitor> Visitor>
void walk(const schema& types, type_index root, cursor& in, Visitor& visit) {
  constexpr std::size_t deepest = 10'000;  // A type may contain itself, and take no bytes to do so.
  struct level {
    const type_entry* type;
    std::size_t part;
    std::size_t left;
  };
  boost::container::small_vector<level, 8> open;

  for (std::size_t part = 0, next = root;;) {
    const type_entry& type = types[static_cast<type_index>(next)];
    visit.begin(static_cast<type_index>(next), part);
    level inside = {&type, 0, 0};
    switch (type.kind) {
      case type_kind::boolean:
        visit.number(std::uint64_t{in.flag()});
        break;
      case type_kind::text:
        visit.text(in.text());
        break;
      case type_kind::record:
        inside.left = type.parts.size();
        if (inside.left == 0 && in.byte() != 0) fail_damaged("an empty value is not 0");
        break;
      case type_kind::choice:
        inside = {&type, in.varint(), 1};
        if (inside.part >= type.parts.size()) fail_damaged("a choice has no such alternative");
        break;
      case type_kind::optional:
        inside.left = std::size_t{in.flag()};
        break;
      case type_kind::list:
        inside.left = in.count();
        break;
      case type_kind::derived:
        if (const std::uint64_t named = in.varint(); named != 0)
          inside = {&type, types.checked(named - 1), 1};
        break;
      case type_kind::object:
        visit.link({in.flag() ? in.link() : 0});
        break;
      case type_kind::keyed:
        visit.link({in.flag() ? in.earlier_link() : 0});
        break;
      case type_kind::sequence:
        visit.link(splice::read(in));
        break;
      default:
        visit.number(read_number(type, in));
    }
    if (inside.left == 0) {
      visit.end();
      for (; !open.empty() && open.back().left == 0; open.pop_back()) visit.end();
      if (open.empty()) return;
    } else if (open.push_back(inside); open.size() > deepest) {
      fail_damaged("a value is nested too deeply");
    }
    level& top = open.back();
    --top.left;
    part = top.type->kind == type_kind::record ? top.part++ : top.part;
    next = top.type->kind == type_kind::derived ? part : top.type->parts[part].type;
  }
}

void skip(const schema& types, type_index type, cursor& in);

/// One element or entry of a run, as it lies there.
struct saved_entry {
  cursor start;
  std::string_view bytes;
  std::size_t link_bytes;

  /// Takes one value for each part of `type`, or only the first.
  static saved_entry read(const schema& types, const type_entry& type, cursor& in,
                          bool only_key = false);

  void for_each_link(auto f) const {
    for (cursor rest = start; start.links.left() - rest.links.left() < link_bytes;) f(rest.link());
  }

  /// Of the bytes and the ids. Its order decides where a map's entries are written.
  [[nodiscard]] std::uint64_t hash() const;
  friend bool operator==(const saved_entry& a, const saved_entry& b);
};

/// The same hash, from the parts.
[[nodiscard]] std::uint64_t hash_of_entry(std::string_view bytes,
                                          std::span<const record_id> links) noexcept;

/// How many entries a run has; one at least.
template <class Faults = throwing>
[[nodiscard]] std::size_t begin_run(cursor& in, Faults&& faults = {}) {
  const std::size_t count = in.count(faults);
  if (count == 0) faults.damaged("a piece is empty");
  return count;
}

void append_entries(const schema& types, const record& run, std::vector<saved_entry>& all);

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_WALK_H_
