// What a store remembers between calls: which nodes in memory are which records.
//
// The rule: a node stands for a record only while writing it would give that record again, and
// loading the record would give a value that nobody can tell from it. Two things make that so.
//
// - Nodes are held weakly, which also keeps a sole owner from writing to one in place. So a node
//   that is still alive has not changed, and an address that is used again is noticed.
// - A node is not remembered if it is *fleeting*, or leads to one that is. A node is fleeting if it
//   has what can change (a `weak` that has not expired, or a `shallow`); a link to an object that
//   this cache cannot follow (by a `shared_ptr`, or to a member); or an object that was saved under
//   an older form of its class. Codecs say so through `scratch::note_fleeting`.

#ifndef FIRN_SRC_SAVE_FORMAT_NODE_CACHE_H_
#define FIRN_SRC_SAVE_FORMAT_NODE_CACHE_H_

#include <firn/gc/sharing/weak_table.h>
#include <firn/src/save/format/descriptor.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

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
  /// Of each keyed type, the last few that were remembered and were then alive; the latest last.
  std::unordered_map<type_index, std::vector<record_id>> recent_roots;

 private:
  struct saved_as {
    std::shared_ptr<watch> life;
    type_index type = 0;
    record_id id = 0;
  };

  /// A node may stand for an old record too, once it has been saved under a new type.
  struct loaded_as {
    std::shared_ptr<watch> life;
    type_token kind;
    header* node = nullptr;
    word shape = 0;
  };

  struct outlined {
    std::shared_ptr<watch> life;
    type_index type = 0;
    known_node known;
  };

  boost::unordered_flat_map<header*, saved_as> by_node_;
  boost::unordered_flat_map<record_id, loaded_as> by_id_;
  boost::unordered_flat_map<header*, outlined> outlines_;
  std::size_t tidy_at_ = 0;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_NODE_CACHE_H_
