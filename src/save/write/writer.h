// Turns a value into records. A codec writes the body of one, and notes the items that it links to.
// writer.cpp then visits those, and so nothing recurses.

#ifndef FIRN_SRC_SAVE_WRITE_WRITER_H_
#define FIRN_SRC_SAVE_WRITE_WRITER_H_

#include <firn/src/save/format/descriptor.h>
#include <firn/src/save/format/node_cache.h>
#include <firn/src/save/format/scratch.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace firn::detail::saving {

class writer : public byte_writer, public scratch {
 public:
  /// `cache` may be null.
  writer(record_sink& sink, node_cache* cache);
  writer(const writer&) = delete;
  writer& operator=(const writer&) = delete;
  ~writer();

  /// Writes `root` and all that it needs. Throws `failure`, unlike the functions for codecs.
  record_id run(const item& root);

  /// Only an object that `can_wait` may be written after the record that links to it.
  void link(const item& target, bool can_wait = false) {
    const bool is_sole =
        target.node != nullptr && !has_aliases_ && target.node->get() == bits::sole_frozen;
    if (target.node != nullptr && !target.node->is_frozen()) throw_not_frozen(target.node);
    links_.push_back({target, 0, is_sole, can_wait && target.kind->make_shell != nullptr, false});
  }

  [[nodiscard]] std::size_t link_count() const noexcept { return links_.size(); }

  /// Says that the node being written may share its contents with others, without counting them.
  void note_aliases() noexcept { has_aliases_ = true; }

  /// For a bucket: called after each key, and after each whole entry.
  void mark() { marks_.push_back({size(), links_.size()}); }

  [[nodiscard]] bool is_written(const item& subject);
  [[nodiscard]] type_index index_of(describer type);

  /// These note a fault, and give null, if the class is not registered.
  [[nodiscard]] const class_code* class_of(const std::type_info& type);
  [[nodiscard]] const class_code* class_of(const header* object);

  /// Notes that the class was registered without this base, which could not be found again.
  [[FIRN_DETAIL_COLD]] void stop_for_base(const class_code& whole, type_token base);

 private:
  friend class map_writer;

  struct pending {
    item target;
    record_id id;  // Within a cycle, at first the position among its members.
    bool is_sole;  // Nothing else can link to it.
    bool can_wait;
    bool is_inside;  // The cycle that is being written.
    bool is_fleeting = false;
  };

  struct position {
    std::size_t bytes;
    std::size_t links;
  };

  class search;

  std::vector<pending> links_;
  std::vector<position> marks_;
  bool has_aliases_ = false;
  std::unique_ptr<search> search_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_WRITE_WRITER_H_
