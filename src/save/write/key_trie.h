// The pieces that a hashed container is written as. Its buckets would not do, since they differ
// from one process to the next. So entries are placed by a fixed hash of their saved keys, and
// equal containers come out as equal pieces: a run has up to 16 entries whose hashes begin alike,
// and a group sorts its pieces by four more bits. Readers need not know that.

#ifndef FIRN_SRC_SAVE_WRITE_KEY_TRIE_H_
#define FIRN_SRC_SAVE_WRITE_KEY_TRIE_H_

#include <firn/src/save/format/records.h>
#include <firn/src/save/format/walk.h>

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace firn::detail::saving {

struct hashed_entry {
  std::uint64_t hash;
  std::string_view bytes;
  std::span<const record_id> links;
};

class key_trie {
 public:
  /// The pieces that revisions have taken apart, by content. Many come out the same again, in that
  /// revision or in a later one, which may be on another branch.
  using dissolved_pieces = std::unordered_map<std::string, record_id>;

  key_trie(record_sink& sink, type_index type, dissolved_pieces& dissolved)
      : sink_(sink), type_(type), dissolved_(dissolved) {}

  /// The pieces of `base`, which may be 0, without the entries that have the `removed` hashes and
  /// with those `added`. Returns the root; or 0 if it would not have `size` entries, as happens if
  /// two keys have one hash.
  record_id revise(record_id base, std::vector<std::uint64_t> removed,
                   std::vector<hashed_entry> added, std::size_t size);

  static void sort(std::vector<hashed_entry>& entries);

 private:
  static constexpr std::size_t longest_run = 16;

  /// A piece for the hashes that have the first `depth` bits of `prefix`.
  struct piece {
    std::uint64_t prefix;
    unsigned depth;
    record_id id;
    std::size_t size;
  };

  /// What a range of hashes is to have. Both are in order.
  struct contents {
    std::span<const piece> kept;
    std::span<const hashed_entry> loose;
  };

  void dissolve(const piece& old, std::span<const std::uint64_t> touched, bool entirely);
  void arrange(contents all, std::uint64_t prefix, unsigned depth, std::vector<piece>& out);
  void divide(contents all, std::uint64_t prefix, unsigned depth, std::vector<piece>& out);
  record_id add_run(contents all);
  record_id add(record_form form, std::span<const record_id> links, std::string_view body);

  record_sink& sink_;
  type_index type_;
  dissolved_pieces& dissolved_;
  std::vector<std::uint64_t> removed_;
  std::vector<piece> kept_;
  std::vector<hashed_entry> loose_;
  std::deque<std::string> bodies_;
  std::deque<std::vector<record_id>> links_;
  byte_writer body_;
  std::vector<record_id> run_links_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_WRITE_KEY_TRIE_H_
