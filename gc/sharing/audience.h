// The subscribers of one atom, and the versions that they have yet to hear of.
//
// A writer hands in the cell that it made current. Cells may arrive out of order, so they queue by
// version. Whichever writer finds the next version ready, and nobody delivering, becomes the
// *courier*: it calls the subscribers, with no lock held, until the queue has nothing ready. So
// callbacks never overlap or nest, and a store from inside one only joins the queue.
//
// Invariants:
//   1. While there is a subscriber, every version from `next_` on is handed in, sooner or later.
//   2. The queue is bounded. A writer that finds it full waits for the courier, and then takes over
//      from it. If the courier is stuck in one callback, the oldest versions are passed over
//      instead.
//   3. No cell or subscriber is destroyed under the lock.

#ifndef FIRN_GC_SHARING_AUDIENCE_H_
#define FIRN_GC_SHARING_AUDIENCE_H_

#include <firn/gc/object/edge.h>
#include <firn/gc/object/header.h>
#include <firn/gc/platform/spin_lock.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>

namespace firn::detail {

/// What an atom's cell begins with.
struct cell_head {
  std::uint64_t version = 0;
  header* queued_next = nullptr;
};

class audience;

class subscriber {
 public:
  subscriber() = default;
  subscriber(const subscriber&) = delete;
  subscriber& operator=(const subscriber&) = delete;
  virtual ~subscriber() = default;

  /// A null cell stands for the atom's default value.
  virtual void notify(header* before, header* after) = 0;

  /// Returns once no call is running on another thread, unless that thread is waiting for this one
  /// in the same way. Destroys the subscriber, or leaves that to the call that is running.
  void cancel() noexcept;

 private:
  friend audience;

  std::shared_ptr<audience> home_;
  subscriber* previous_ = nullptr;
  subscriber* next_ = nullptr;
  edge<void> seen_;  // The last cell that it knows of.
  std::uint64_t version_ = 0;
  bool abandoned_ = false;  // The courier is to destroy it.
};

class audience {
 public:
  static constexpr std::size_t longest_queue = 1024;

  /// The audience in `slot`, which is made if need be. It lasts until `close`, and its subscribers.
  static audience& of(std::atomic<audience*>& slot);
  void close() noexcept;

  /// Sequentially consistent, as is `expect`: a writer that replaces a cell which the subscriber
  /// has read after that sees it here afterwards.
  [[nodiscard]] bool is_listening() const noexcept { return listeners_.load() != 0; }

  /// To subscribe: `expect`, and then `try_add` with the current cell until that succeeds.
  void expect(int change) noexcept { listeners_.fetch_add(change); }
  [[nodiscard]] bool try_add(subscriber& added, header* current) noexcept;

  /// Hands in a version, and perhaps delivers it. `cell` is null if it has gone already, which only
  /// the first after a subscription can. Throws the first exception of a callback, at the end.
  void publish(std::uint64_t version, edge<void> cell);

  audience() = default;
  audience(const audience&) = delete;
  audience& operator=(const audience&) = delete;
  ~audience();

 private:
  friend subscriber;
  class stale_cells;

  void enqueue(header* cell) noexcept;
  header* dequeue() noexcept;
  void wait_for_room(stale_cells& passed_over) noexcept;
  void deliver(const edge<void>& cell, std::exception_ptr& failure) noexcept;
  void unlink(subscriber& gone) noexcept;
  [[nodiscard]] bool remove(subscriber& gone) noexcept;
  [[nodiscard]] bool has_courier() noexcept;

  std::shared_ptr<audience> self_;  // The atom's share.
  std::atomic<int> listeners_ = 0;

  spin_lock lock_;
  subscriber* first_ = nullptr;
  subscriber* last_ = nullptr;
  header* queue_ = nullptr;  // In order of version. Each has a count.
  header* queue_end_ = nullptr;
  std::uint64_t next_ = 0;
  std::uint64_t newest_ = 0;
  std::size_t waiting_writers_ = 0;
  unsigned courier_generation_ = 0;
  bool stuck_ = false;

  // These change under the lock, and are read without it by those who wait.
  std::atomic<std::size_t> queued_ = 0;
  std::atomic<const std::byte*> courier_ = nullptr;  // Some address that is the thread's own.
  std::atomic<subscriber*> running_ = nullptr;
  std::atomic<std::uint64_t> calls_ = 0;
};

}  // namespace firn::detail

#endif  // FIRN_GC_SHARING_AUDIENCE_H_
