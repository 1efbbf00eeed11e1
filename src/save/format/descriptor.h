// What the code that is compiled once knows about a C++ type. codec.h fills these in.

#ifndef FIRN_SRC_SAVE_FORMAT_DESCRIPTOR_H_
#define FIRN_SRC_SAVE_FORMAT_DESCRIPTOR_H_

#include <firn/collections/nodes/node.h>
#include <firn/gc/platform/type_token.h>
#include <firn/gc/trace/class_table.h>
#include <firn/src/save/format/records.h>

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace firn::detail::saving {

class writer;
class loader;
struct plan;
struct descriptor;
struct record_kind;

/// A function, so that types can refer to each other.
using describer = const descriptor& (*)();

struct descriptor {
  struct part {
    std::string name;
    describer type;
    std::vector<std::string> former_names = {};
  };

  type_kind kind;
  unsigned detail = 0;
  std::string name = {};
  std::vector<part> parts = {};

  /// Of a link: what it leads to. Null if that is always of a derived class.
  const record_kind* target = nullptr;
  bool takes_derived = false;
  type_token type = {};
};

/// Something in memory that gets a record of its own.
struct item {
  const record_kind* kind;
  header* node;              // Null if it is no object of Firn's.
  const std::byte* subject;  // What to write, unless that is the node itself.
  word shape;                // As in `loaded`; or, without a node, what tells it from all others.
};

/// What a record has become. The kind says what `shape` is: for a piece, its size and height.
struct loaded {
  node_ptr node;
  word shape = 0;
};

/// The `shape` of a piece of a hashed container, and that of any other.
[[nodiscard]] constexpr word trie_shape(std::size_t size, unsigned root_bits) noexcept {
  return (size << 4U) | root_bits;
}
[[nodiscard]] constexpr word tree_shape_of(std::size_t size, std::size_t height) noexcept {
  return (size << 8U) | height;
}

/// Some entries in a row.
struct entry_run {
  cursor at;
  std::size_t count;
};

/// How to write and load the records for one C++ type. After a fault, the results mean nothing.
struct record_kind {
  type_token identity;
  describer type;
  /// For a hashed container, the node is a bucket.
  record_form (*write)(writer&, const item&);
  /// Fills `shell` if there is one. Null for a hashed container.
  loaded (*load)(loader&, const plan&, record&, header* shell);

  /// A mutable object with its default value, for a cycle to point at. May be null.
  header* (*make_shell)() = nullptr;
  /// Of a keyed container: `base` with some entries replaced. Clears `is_base` unless look-ups find
  /// them all.
  loaded (*revise)(loader&, const plan&, const loaded& base, std::span<const entry_run> removed,
                   std::span<const entry_run> added, bool& is_base) = nullptr;

  bool is_piece = false;
  bool has_identity = false;  // Two that are equal must stay two.
  bool may_cycle = false;
  bool is_proxy = false;         // The node only holds the value while it is loaded.
  bool has_linked_keys = false;  // See `loader::puts_off_keys`.
};

/// Where to put a whole value. `result` is a `std::optional` of the type that `kind` is for.
struct destination {
  const record_kind* kind;
  std::byte* result;
};

/// For a class that was registered under a name. The addresses are those of a whole object of it.
struct saved_code {
  const record_kind* as_object;
  void (*write)(writer&, const std::byte*);
  std::byte* (*read_new)(loader&, const plan&, cursor&);
  void (*destroy)(const std::byte*) noexcept;
  /// Takes over what `read_new` made.
  std::shared_ptr<const std::byte> (*share)(std::byte*);
};

/// Gives back an entry, or null. Fails if its name is that of two classes.
[[nodiscard]] const class_code* require_one_name(const class_code* found);

[[nodiscard]] inline const class_code* saved_class(const auto& key) {
  return require_one_name(find_class(key, service::saving));
}
[[nodiscard]] inline const class_code* saved_class_named(std::string_view name) {
  return require_one_name(find_class_named(name, service::saving));
}

/// Without namespaces and template arguments.
[[nodiscard]] std::string plain_name(type_token type);

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_DESCRIPTOR_H_
