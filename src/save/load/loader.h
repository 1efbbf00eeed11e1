// Turns records into values, and trusts none of them.
//
// It first follows the links from the root, to learn which records are *needed*, and as what. Then
// it loads those in order of id, so that a codec finds done whatever it links to. Only an object
// may be linked to before its turn; it is then made with its default value, and filled later.
// Records are *open*, and their objects mutable, until every such link has been caught up with.
// Then they are frozen, which finds their components anew.
//
// A comparator or a hasher may read the object that a key points at, which on a cycle may not be
// filled yet. So such containers are left empty at first, and the open records are loaded again.

#ifndef FIRN_SRC_SAVE_LOAD_LOADER_H_
#define FIRN_SRC_SAVE_LOAD_LOADER_H_

#include <firn/gc/cycles/collector.h>
#include <firn/src/save/format/node_cache.h>
#include <firn/src/save/format/scratch.h>
#include <firn/src/save/format/walk.h>
#include <firn/src/save/load/plan.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <span>
#include <vector>

namespace firn::detail::saving {

class map_loader;

class loader : public scratch {
 public:
  /// `cache` may be null.
  loader(record_source& source, node_cache* cache, std::size_t most_memory);
  loader(const loader&) = delete;
  loader& operator=(const loader&) = delete;
  ~loader();

  /// Throws `failure`. The other functions are for codecs, and note their faults. Returns false if
  /// the result depends on the cache: it has a `weak` to an object that perhaps only memory keeps
  /// alive.
  bool run(record_id root, destination to);

  /// For a `weak` that has a target.
  void note_weak() noexcept {
    note_fleeting();
    has_weak_ = true;
  }

  [[nodiscard]] const schema& types() const noexcept { return source_.types; }
  [[nodiscard]] std::byte* result() const noexcept { return result_; }

  /// Whether the record being loaded may be on a cycle.
  [[nodiscard]] bool is_open() const noexcept { return is_open_; }

  /// Whether to skip, for now, a container whose keys hold edges.
  [[nodiscard]] bool puts_off_keys() noexcept {
    if (!is_open_ || is_second_pass_) return false;
    return needs_second_pass_ = true;
  }

  /// Call it before taking memory. False if there is too little left.
  [[nodiscard]] bool charge(std::size_t bytes) {
    if (bytes > memory_left_) [[unlikely]]
      return stop_for_memory(), false;
    memory_left_ -= bytes;
    return true;
  }

  /// Notes a fault in a value that is well formed, and says where `at` is.
  [[FIRN_DETAIL_COLD]] std::nullopt_t refuse(const plan& at, const std::string& why);

  /// Passes over a value of one of the file's types.
  void skip(type_index type, cursor& in);

  /// The piece that a link of this type leads to. It has no node after a fault.
  [[nodiscard]] loaded piece(const plan& link, record_id id);

  struct found_object {
    header* node = nullptr;
    binding* how = nullptr;
  };

  /// The same for an object. If it has not been loaded yet, and the link `can_wait`, this makes it.
  [[nodiscard]] found_object object(const plan& link, record_id id, bool can_wait);

  /// Takes the start of a `derived` value. Null if that is null, or after a fault.
  [[nodiscard]] binding* read_class(cursor& in);

  /// `node` may be null.
  bool expect_frozen(const header* node) {
    if (node != nullptr && !node->is_frozen()) damaged("a cycle runs through something frozen");
    return ok();
  }

  struct changed_entry {
    std::size_t index;
    cursor at;
  };

  /// A leaf that was loaded from a run much like this one, or null. `changes` gets the rest.
  [[nodiscard]] const loaded* similar_leaf(const plan& how, const record& run,
                                           std::vector<changed_entry>& changes);

 private:
  friend class map_loader;
  class scanner;

  static constexpr std::uint32_t none = ~std::uint32_t{0};

  struct need {
    record_id id;
    binding* how;
    loaded result;
    std::uint32_t next;  // For the same record.
    bool is_wanted;      // If not, it is only a part of an unordered container.
    bool is_cached;
    bool is_scanned;
    bool is_fleeting = false;
  };

  [[FIRN_DETAIL_COLD]] void stop_for_memory();

  /// As `charge`, but throws.
  void claim(std::size_t bytes) {
    if (!charge(bytes)) throw_if_stopped();
  }

  std::uint32_t& first_need(record_id id);
  need* find_need(record_id id, const binding* how);
  need& need_at(record_id id, const binding* how);
  binding& binding_of_object(const plan& link, type_index type);
  binding& class_at(type_index type);
  loaded cached(record_id id, const binding& how);
  const loaded& result_of(const need& done) noexcept;
  void note_class(binding& how);
  void add_need(record_id id, binding& how, bool is_wanted = true);
  void scan(std::uint32_t index);
  void scan_entries(const plan& how, entry_run run);
  void load(std::uint32_t index);
  void make(need& next, record& found);
  void load_again();
  void close();
  const loaded* find_similar_leaf(const plan& how, const record& run,
                                  std::vector<changed_entry>& changes);

  collector_pause<moment::dropping> pause_;
  record_source& source_;
  node_cache* cache_;
  planner plans_;
  std::size_t most_memory_;
  std::size_t memory_left_;
  std::byte* result_ = nullptr;

  std::vector<need> needs_;
  std::vector<std::uint32_t> dense_needs_;
  boost::unordered_flat_map<record_id, std::uint32_t> sparse_needs_;
  std::vector<std::uint32_t> unscanned_;

  record_id current_ = 0;
  record_id horizon_ = 0;  // The highest that has been linked to.
  bool is_open_ = false;
  bool needs_second_pass_ = false;
  bool is_second_pass_ = false;
  bool has_weak_ = false;
  bool has_cached_ = false;
  std::vector<std::uint32_t> open_;

  boost::unordered_flat_map<std::pair<const plan*, std::uint64_t>, record_id>
      leaves_;  // By an element.
  std::unique_ptr<map_loader> maps_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_LOAD_LOADER_H_
