// Loads a keyed container whose pieces are not its nodes, as under another hasher they cannot be.
//
// To share what it shared when it was saved, it is derived from a related one that is loaded
// already: the latest with which it has a piece in common. The pieces that only one of the two has
// give the entries to remove and to add.

#ifndef FIRN_SRC_SAVE_LOAD_MAP_LOADER_H_
#define FIRN_SRC_SAVE_LOAD_MAP_LOADER_H_

#include <firn/src/save/load/loader.h>

#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

namespace firn::detail::saving {

class map_loader {
 public:
  explicit map_loader(loader& owner) noexcept : owner_(owner) {}

  /// False if nothing in it links anywhere, or if it has added the needs of a difference instead.
  bool needs_every_piece(record_id id, binding& how, bool is_root);

  loaded load(record_id root, binding& how);

 private:
  struct difference {
    loaded base;
    std::vector<entry_run> removed;
    std::vector<entry_run> added;
    std::vector<record_id> new_pieces;
  };

  record_id nearest_in_memory(record_id root, const binding& how);
  std::optional<difference> from_relative(record_id root, binding& how);
  std::optional<difference> between(record_id base, record_id root, const binding& how);
  difference from_nothing(record_id root, const binding& how);
  loaded loaded_root(record_id id, binding& how);
  record piece_at(record_id id, const binding& how);
  piece_roots& roots() noexcept { return owner_.cache_ != nullptr ? owner_.cache_->roots : roots_; }

  loader& owner_;
  piece_roots roots_;
  std::map<const binding*, record_id> latest_;
  std::map<std::pair<record_id, const binding*>, difference> prepared_;
  std::set<record_id> unusable_;  // As a base, since it has a key such as NaN.
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_LOAD_MAP_LOADER_H_
