#ifndef FIRN_EXAMPLES_UNDO_EDITOR_H_
#define FIRN_EXAMPLES_UNDO_EDITOR_H_

#include <firn/fields.h>
#include <firn/vector.h>

#include <cstddef>
#include <string>
#include <vector>

namespace undo {

/// Deletes some characters at a position, then inserts others there.
struct edit {
  std::size_t position = 0;
  std::size_t deleted = 0;
  std::string inserted;
};

/// A text with unlimited undo. It simply keeps every version, since they share nearly all.
class editor {
 public:
  using text = firn::vector<char>;

  [[nodiscard]] const text& current() const { return versions_[at_]; }

  /// Throws `std::out_of_range`, and changes nothing, if the edit is outside the text.
  void apply(const edit& change) {
    text next = current()
                    .erase(change.position, change.position + change.deleted)
                    .insert(change.position, change.inserted);
    versions_.resize(at_ + 1);
    versions_.push_back(std::move(next));
    ++at_;
  }

  /// A loaded one may not be, if another program wrote the file.
  [[nodiscard]] bool is_sound() const { return at_ < versions_.size(); }

  bool undo() { return at_ > 0 && (--at_, true); }
  bool redo() { return at_ + 1 < versions_.size() && (++at_, true); }

 private:
  std::vector<text> versions_{1};
  std::size_t at_ = 0;

  FIRN_FIELDS(versions_, at_);  // So that it can be saved.
};

}  // namespace undo

#endif  // FIRN_EXAMPLES_UNDO_EDITOR_H_
