// The stack that the freezer and the collector use in place of recursion.

#ifndef FIRN_GC_HEAP_PAGE_STACK_H_
#define FIRN_GC_HEAP_PAGE_STACK_H_

#include <firn/gc/heap/heap.h>

#include <array>
#include <concepts>
#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>

namespace firn::detail {

/// A work list in pages from the pool. Unlike a vector it never copies as it grows, and its memory
/// is already mapped, which at a million entries matters more than instructions.
template <class T>
  requires std::is_trivial_v<T>
class page_stack {
 public:
  page_stack() = default;
  page_stack(page_stack&& other) noexcept { swap(other); }
  page_stack& operator=(page_stack&& other) noexcept {
    swap(other);
    return *this;
  }
  ~page_stack() {
    if (spare_ != nullptr) deallocate_scratch(spare_, sizeof(page));
    while (page* doomed = page_) {
      page_ = doomed->below;
      deallocate_scratch(doomed, sizeof(page));
    }
  }

  [[nodiscard]] bool empty() const noexcept { return top_ == begin_; }
  [[nodiscard]] std::size_t size() const noexcept {
    return below_ + static_cast<std::size_t>(top_ - begin_);
  }
  [[nodiscard]] T& top() const noexcept { return top_[-1]; }

  /// Pushes if that needs no new page, and returns where the entry is. Otherwise null.
  T* try_push(const T& value) noexcept {
    T* entry = top_;
    if (entry == end_) return nullptr;
    top_ = entry + 1;
    *entry = value;
    if (entry == nullptr) FIRN_DETAIL_UNREACHABLE();
    return entry;
  }

  /// Pops for as long as the top entry is `value`.
  void pop_equal(T value) noexcept {
    while (true) {
      T* top = top_;
      while (top != begin_ && top[-1] == value) --top;
      top_ = top;
      if (top != begin_ || below_ == 0) return;
      descend();
    }
  }

  /// Pops all but the first `count`, without reading them.
  void truncate(std::size_t count) noexcept {
    while (below_ != 0 && count <= below_) descend();
    top_ = begin_ + (count - below_);
  }

  /// Linear in the pages above the entry.
  [[nodiscard]] T& from_bottom(std::size_t index) const noexcept {
    page* holder = page_;
    for (std::size_t first = below_; first > index; first -= per_page) holder = holder->below;
    return holder->entries[index % per_page];
  }

  /// From the top down.
  template <std::invocable<const T&> F>
  void for_each(F&& f) const {
    for (const page* each = page_; each != nullptr; each = each->below) {
      const T* first = each->entries.data();
      for (const T* at = each == page_ ? top_ : first + per_page; at != first;) f(*--at);
    }
  }

  void push(const T& value) {
    if (top_ == end_) [[unlikely]]
      climb();
    *top_++ = value;
  }

  /// The entry can still be read, until the next change.
  void drop() noexcept {
    if (--top_ == begin_ && below_ != 0) [[unlikely]]
      descend();
  }

  T pop() noexcept {
    const T value = top();
    drop();
    return value;
  }

 private:
  static constexpr std::size_t per_page = (largest_pooled - sizeof(void*)) / sizeof(T);

  struct alignas(fine_step) page {
    page* below;
    std::array<T, per_page> entries;
  };

  [[FIRN_DETAIL_NOINLINE]] void climb() {
    page* above = spare_ != nullptr ? spare_ : new (allocate_scratch(sizeof(page))) page;
    spare_ = nullptr;
    above->below = page_;
    if (page_ != nullptr) below_ += per_page;
    enter(above);
    top_ = begin_;
  }

  [[FIRN_DETAIL_NOINLINE]] void descend() noexcept {
    if (spare_ != nullptr) deallocate_scratch(spare_, sizeof(page));
    spare_ = page_;
    below_ -= per_page;
    enter(page_->below);
    top_ = end_;
  }

  void swap(page_stack& other) noexcept {
    std::swap(top_, other.top_);
    std::swap(begin_, other.begin_);
    std::swap(end_, other.end_);
    std::swap(below_, other.below_);
    std::swap(page_, other.page_);
    std::swap(spare_, other.spare_);
  }

  void enter(page* current) noexcept {
    page_ = current;
    begin_ = current->entries.data();
    end_ = begin_ + per_page;
  }

  T* top_ = nullptr;  // Only the bottom page is ever empty.
  T* begin_ = nullptr;
  T* end_ = nullptr;
  std::size_t below_ = 0;  // The entries in lower pages.
  page* page_ = nullptr;
  page* spare_ = nullptr;  // Spares a stack that hovers at the end of a page from churning.
};

}  // namespace firn::detail

#endif  // FIRN_GC_HEAP_PAGE_STACK_H_
