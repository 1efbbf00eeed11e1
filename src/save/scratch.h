// What the writer and the loader both lend to codecs.

#ifndef FIRN_SAVE_SCRATCH_H_
#define FIRN_SAVE_SCRATCH_H_

#include <firn/save/bytes.h>

#include <memory>
#include <typeindex>
#include <unordered_map>
#include <utility>
#include <vector>

namespace firn::detail::saving {

class scratch {
 public:
  /// Values that hold each other directly, and not by a handle or a collection, need the stack.
  static constexpr int deepest = 1000;

  class nested {
   public:
    explicit nested(scratch& owner) : owner_(owner) {
      if (++owner.depth_ > deepest) fail_too_deep();
    }
    nested(const nested&) = delete;
    nested& operator=(const nested&) = delete;
    ~nested() { --owner_.depth_; }

   private:
    scratch& owner_;
  };

  /// Keeps a value until the work is done.
  template <class T>
  T& keep(T value) {
    auto kept = std::make_shared<T>(std::move(value));
    kept_.emplace_back(kept, nullptr);
    return *kept;
  }

  /// One value of each type, which lasts as long.
  template <class T>
  T& memo() {
    std::byte*& found = memos_[typeid(T)];
    if (found == nullptr) found = reinterpret_cast<std::byte*>(std::addressof(keep(T())));
    return *reinterpret_cast<T*>(found);
  }

 private:
  [[noreturn]] static void fail_too_deep() {
    fail(
        absl::ResourceExhaustedError("has structs nested more than 1,000 deep. Hold the inner ones "
                                     "in a firn::box or a firn::vector"));
  }

  int depth_ = 0;
  std::vector<std::shared_ptr<std::byte>> kept_;
  std::unordered_map<std::type_index, std::byte*> memos_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SAVE_SCRATCH_H_
