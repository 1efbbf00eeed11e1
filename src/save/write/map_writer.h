// Writes a hashed container in time proportional to its difference from a related one.
//
// That one may have been freed, as it often has between two commits. So each node that is written
// gets a *shadow*, which has the hashes of its saved keys. Containers that share a node have one
// *lineage*, which keeps the shadows of the latest. Comparing shadows gives the buckets that are
// new, and the hashes of those that are gone; key_trie.h does the rest.

#ifndef FIRN_SRC_SAVE_WRITE_MAP_WRITER_H_
#define FIRN_SRC_SAVE_WRITE_MAP_WRITER_H_

#include <firn/src/save/write/key_trie.h>
#include <firn/src/save/write/writer.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <vector>

namespace firn::detail::saving {

struct shadow {
  std::uint64_t serial;  // Higher than those of its children.
  header* node;          // Perhaps dead.
  std::size_t size;
  std::vector<std::shared_ptr<shadow>> children;
  std::vector<std::uint64_t> hashes;
};

struct lineage {
  std::shared_ptr<shadow> latest;
  record_id root = 0;
  bool is_fleeting = false;  // Then it serves only until the writer is done.
};

class map_writer {
 public:
  using outlines = boost::unordered_flat_map<header*, known_node>;

  /// Writes the new entries to `out`. `known` serves if `cache` is null.
  map_writer(writer& out, record_sink& sink, node_cache* cache, outlines& known, const item& root,
             type_index type, bool afresh);

  /// Call it once their links have ids. 0 if it has to be done afresh. It is fleeting too if the
  /// container that it revises was.
  record_id finish(bool& is_fleeting);

  /// Call it when `out` is done.
  static void forget_fleeting(writer& out);

 private:
  struct written_entry {
    writer::position start;
    writer::position key_end;
    writer::position end;
  };

  std::shared_ptr<shadow> shadow_of(word slot);
  known_node& known_as(header* node);
  bool compare_with_latest();
  void list_buckets(shadow& from);
  void order_links();

  writer& out_;
  record_sink& sink_;
  node_cache* cache_;
  outlines& known_;
  type_index type_;
  std::shared_ptr<lineage> family_;
  std::shared_ptr<shadow> root_;
  std::vector<header*> unknown_;
  record_id base_ = 0;
  bool is_base_fleeting_ = false;
  std::vector<std::uint64_t> removed_;
  std::vector<shadow*> added_;
  std::vector<written_entry> entries_;
  std::size_t first_link_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_WRITE_MAP_WRITER_H_
