// What the writer and the loader both lend to codecs.
//
// Codecs are compiled with a program's own flags, perhaps without exceptions. So one that finds a
// fault notes it here and returns, and the compiled code that called it throws. In turn, whatever a
// codec calls in compiled code notes its faults, and throws none.

#ifndef FIRN_SRC_SAVE_FORMAT_SCRATCH_H_
#define FIRN_SRC_SAVE_FORMAT_SCRATCH_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/platform/type_token.h>
#include <firn/src/save/format/bytes.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <optional>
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
      if (++owner.depth_ > deepest) owner.stop_too_deep();
    }
    nested(const nested&) = delete;
    nested& operator=(const nested&) = delete;
    ~nested() { --owner_.depth_; }

    /// Whether to go on.
    explicit operator bool() const noexcept { return owner_.ok(); }

   private:
    scratch& owner_;
  };

  [[nodiscard]] bool ok() const noexcept { return fault_.ok(); }

  /// These note a fault, unless there is one already. The result is for a codec to return.
  [[FIRN_DETAIL_COLD]] std::nullopt_t stop(absl::Status fault) noexcept;
  [[FIRN_DETAIL_COLD]] std::nullopt_t damaged(const char* why);

  /// Notes the failure that `work` throws, if any. Does nothing after a fault.
  void absorb(absl::FunctionRef<void()> work);

  /// For compiled code, when a codec has returned.
  void throw_if_stopped() const {
    if (!ok()) fail(fault_);
  }

  /// Of the record in hand. See node_cache.h.
  void note_fleeting(bool is_so = true) noexcept { is_fleeting_ = is_fleeting_ || is_so; }
  [[nodiscard]] bool take_fleeting() noexcept { return std::exchange(is_fleeting_, false); }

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
    std::byte*& found = memos_[token_of<T>()];
    if (found == nullptr) found = reinterpret_cast<std::byte*>(std::addressof(keep(T())));
    return *reinterpret_cast<T*>(found);
  }

 private:
  [[FIRN_DETAIL_COLD]] void stop_too_deep();

  absl::Status fault_;
  int depth_ = 0;
  bool is_fleeting_ = false;
  std::vector<std::shared_ptr<std::byte>> kept_;
  boost::unordered_flat_map<type_token, std::byte*> memos_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_SCRATCH_H_
