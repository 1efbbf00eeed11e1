// The types that a file describes itself with. See docs/format.md.

#ifndef FIRN_SRC_SAVE_FORMAT_SCHEMA_H_
#define FIRN_SRC_SAVE_FORMAT_SCHEMA_H_

#include <firn/src/save/format/bytes.h>

#include <cstdint>
#include <string>
#include <vector>

namespace firn::detail::saving {

using type_index = std::uint32_t;

/// The numbers are part of the format.
enum class type_kind : std::uint8_t {
  boolean = 0,
  character = 1,
  signed_integer = 2,
  unsigned_integer = 3,
  real = 4,
  text = 5,
  record = 6,
  choice = 7,
  optional = 8,
  list = 9,
  derived = 10,
  object = 11,
  sequence = 12,
  keyed = 13,
};

struct type_entry {
  struct part {
    std::string name;
    type_index type;
  };

  type_kind kind;
  /// A number's bits. 1 for a record that is a registered class, and for a sorted `keyed`.
  std::uint8_t detail;
  /// Of a record or a choice; or the unit of a number.
  std::string name;
  std::vector<part> parts;
  bool has_links = false;  // Whether a value may refer to a record.

  [[nodiscard]] bool is_scalar() const noexcept { return kind <= type_kind::text; }
  [[nodiscard]] bool is_link() const noexcept { return kind >= type_kind::object; }
  [[nodiscard]] bool is_class() const noexcept { return kind == type_kind::record && detail == 1; }
};

class schema {
 public:
  schema() = default;

  /// Checks all that it reads.
  explicit schema(std::string_view bytes);

  [[nodiscard]] std::string encoded() const;

  [[nodiscard]] type_index size() const noexcept {
    return static_cast<type_index>(entries_.size());
  }
  [[nodiscard]] const type_entry& operator[](type_index type) const noexcept {
    return entries_[type];
  }

  /// For a number that comes from a file.
  [[nodiscard]] type_index checked(std::uint64_t type) const {
    if (type >= size()) fail_damaged("it names a type that it does not have");
    return static_cast<type_index>(type);
  }

  /// The parts of a new type may be added after it. Call `settle` before any is read.
  type_index add(type_entry entry);
  void add_part(type_index type, type_entry::part next) {
    entries_[type].parts.push_back(std::move(next));
  }
  void settle();

  /// Such as "sequence<int32>".
  [[nodiscard]] std::string spell(type_index type, int depth = 3) const;

 private:
  std::vector<type_entry> entries_;
};

/// Without its parts.
[[nodiscard]] std::string spell_type(type_kind kind, unsigned detail, const std::string& name);

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_SCHEMA_H_
