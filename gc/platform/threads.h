// What each thread shows the others, so that a rare event can wait for it.
//
// A *section* is a stretch of code that a fork must not cut in two, as it would for any thread but
// its own: above all, the holding of a lock. A fork closes a gate to new sections, and waits for
// those that are under way. A *read mark* says that the thread is reading something without a lock.
//
// Either costs its thread two plain stores. The one who waits makes up for the missing fence, by
// putting one into every thread. Where that cannot be done, both take a slower way.

#ifndef FIRN_GC_PLATFORM_THREADS_H_
#define FIRN_GC_PLATFORM_THREADS_H_

#include <firn/gc/platform/compiler.h>

#include <atomic>
#include <cstdint>

namespace firn::detail {
class biased_lock;
}  // namespace firn::detail

namespace firn::detail::platform {

struct thread_record {
  enum class phase : std::uint8_t { unknown, listed, gone };

  std::atomic<unsigned> sections = 0;
  std::atomic<std::uintptr_t> reading = 0;
  std::atomic<const biased_lock*> owning = nullptr;
  bool quick_sections = false;
  bool quick_reads = false;
  phase now = phase::unknown;
  thread_record* previous = nullptr;
  thread_record* next = nullptr;
};

extern constinit thread_local thread_record my_record;
extern constinit std::atomic<bool> forking;

void pass_gate_slowly() noexcept;
void leave_slowly() noexcept;

/// Sections nest. Do not wait for another thread inside one that has only just been entered.
[[FIRN_DETAIL_INLINE]] inline void enter_section() noexcept {
  const unsigned outer = my_record.sections.load(std::memory_order_relaxed);
  my_record.sections.store(outer + 1, std::memory_order_relaxed);
  std::atomic_signal_fence(std::memory_order_seq_cst);
  if (!my_record.quick_sections || forking.load(std::memory_order_relaxed)) [[unlikely]] {
    if (outer == 0) pass_gate_slowly();
  }
}

[[FIRN_DETAIL_INLINE]] inline void leave_section() noexcept {
  const unsigned outer = my_record.sections.load(std::memory_order_relaxed) - 1;
  my_record.sections.store(outer, std::memory_order_release);
  if (!my_record.quick_sections && outer == 0) [[unlikely]]
    leave_slowly();
}

class section {
 public:
  section() noexcept { enter_section(); }
  section(const section&) = delete;
  section& operator=(const section&) = delete;
  ~section() { leave_section(); }
};

/// Whether `fence_all_threads` works. Never changes.
[[nodiscard]] bool has_remote_fences() noexcept;

/// What that has returned, for a fast path that knows it to have been called.
extern constinit std::atomic<bool> remote_fences;

[[nodiscard]] bool forks_are_handled() noexcept;

/// The number of forks that have led to this process.
[[nodiscard]] unsigned fork_generation() noexcept;

/// Has `callback` run in the child of each fork, once however often it is passed. No lock is held
/// then, and the other threads are gone, though their `thread_local` storage can still be read.
void call_in_forked_child(void (*callback)() noexcept) noexcept;

[[nodiscard]] bool mark_slowly(std::uintptr_t subject) noexcept;

class read_mark {
 public:
  read_mark() = default;
  read_mark(const read_mark&) = delete;
  read_mark& operator=(const read_mark&) = delete;
  ~read_mark() { my_record.reading.store(0, std::memory_order_release); }

  /// False if the thread has to take a lock instead. If true, the caller must look once more that
  /// `subject` can still be reached, and may then use it.
  [[nodiscard]] bool set(std::uintptr_t subject) noexcept {
    if (!my_record.quick_reads) [[unlikely]]
      return mark_slowly(subject);
    my_record.reading.store(subject, std::memory_order_release);
    std::atomic_signal_fence(std::memory_order_seq_cst);
    return true;
  }
};

/// Returns once no thread is reading `subject`, which none can reach any more.
void wait_for_readers(std::uintptr_t subject) noexcept;

/// Returns once no thread holds `lock` as its owner, which it no longer has.
void wait_for_owner(const biased_lock* lock) noexcept;

}  // namespace firn::detail::platform

#endif  // FIRN_GC_PLATFORM_THREADS_H_
