// What a store remembers between calls: which nodes in memory are which records.
//
// It holds each node weakly, which also keeps a sole owner from writing to it in place. So a node
// that is still alive is still what was saved, and an address that is used again is noticed.

#ifndef FIRN_SRC_SAVE_FORMAT_NODE_CACHE_H_
#define FIRN_SRC_SAVE_FORMAT_NODE_CACHE_H_

#include <firn/gc/sharing/weak_table.h>
#include <firn/src/save/format/descriptor.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <unordered_map>
#include <utility>

namespace firn::detail::saving {

struct shadow;
struct lineage;

/// What map_writer.h knows of a node of a hashed container.
struct known_node {
  std::shared_ptr<shadow> outline;
  std::shared_ptr<lineage> family;
};

/// For each piece of a keyed container, the root that it was first loaded under.
using piece_roots = boost::unordered_flat_map<record_id, record_id>;

class node_cache {
 public:
  /// `node` is frozen, and the caller keeps it alive.
  void remember(const record_kind& kind, header* node, word shape, type_index type, record_id id);

  /// 0 unless it was saved as this type.
  [[nodiscard]] record_id id_of(header* node, type_index type) const;

  /// Has no node unless one of this kind is alive.
  [[nodiscard]] loaded node_of(record_id id, const record_kind& kind) const;
  [[nodiscard]] bool is_alive(record_id id) const;

  [[nodiscard]] known_node& outline_of(header* node, type_index type);

  /// Forgets dead nodes, if there may be many.
  void tidy();

  piece_roots roots;
  std::unordered_map<type_index, record_id> latest_root;  // Of each keyed type.

 private:
  struct entry {
    std::shared_ptr<watch> life;
    type_token kind;
    header* node = nullptr;
    word shape = 0;
    type_index type = 0;
    record_id id = 0;
  };

  struct outlined {
    std::shared_ptr<watch> life;
    type_index type = 0;
    known_node known;
  };

  boost::unordered_flat_map<header*, entry> by_node_;
  boost::unordered_flat_map<record_id, header*> by_id_;
  boost::unordered_flat_map<header*, outlined> outlines_;
  std::size_t tidy_at_ = 0;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_NODE_CACHE_H_
