// Queues an atom's versions and delivers them. Callbacks run, and cells are released, only while
// the audience's lock is free.

#include <firn/gc/platform/threads.h>
#include <firn/gc/sharing/audience.h>
#include <firn/gc/sharing/guards.h>

#include <algorithm>
#include <chrono>
#include <mutex>
#include <utility>

namespace firn::detail {
namespace {

/// A callback that takes longer than this, while the queue is full, counts as stuck.
constexpr std::chrono::milliseconds longest_callback{250};

constinit thread_local std::byte this_courier;
constinit thread_local unsigned deliveries_under_way = 0;

cell_head& head_of(header* cell) noexcept { return *cell->payload<cell_head>(); }

class wait_record;

constinit spin_lock waiters_lock;
constinit wait_record* waiters = nullptr;
constinit unsigned waiters_generation = 0;

/// A thread that waits for the end of a call. Two callbacks that cancel each other would wait for
/// ever, so the one that closes such a ring does not.
class wait_record {
 public:
  /// The first two are an audience's.
  wait_record(const std::atomic<const std::byte*>& courier, const std::atomic<subscriber*>& in_hand,
              const subscriber& awaited) noexcept
      : courier_(courier), running_(in_hand), awaited_(&awaited) {
    const std::lock_guard guard(waiters_lock);
    if (waiters_generation != platform::fork_generation()) waiters = nullptr;
    waiters_generation = platform::fork_generation();
    for (const wait_record* link = this; link != nullptr && link->is_waiting();) {
      const std::byte* caller = link->courier_.load();
      if (caller == thread_) return;
      for (link = waiters; link != nullptr && link->thread_ != caller;) link = link->next_;
    }
    next_ = std::exchange(waiters, this);
    is_listed_ = true;
  }
  wait_record(const wait_record&) = delete;
  wait_record& operator=(const wait_record&) = delete;
  ~wait_record() {
    const std::lock_guard guard(waiters_lock);
    if (!is_listed_) return;
    wait_record** link = &waiters;
    while (*link != this) link = &(*link)->next_;
    *link = next_;
  }

  [[nodiscard]] bool may_wait() const noexcept { return is_listed_; }
  [[nodiscard]] bool is_waiting() const noexcept { return running_.load() == awaited_; }

 private:
  const std::atomic<const std::byte*>& courier_;
  const std::atomic<subscriber*>& running_;
  const subscriber* awaited_;
  const std::byte* thread_ = &this_courier;
  wait_record* next_ = nullptr;
  bool is_listed_ = false;
};

}  // namespace

/// Cells to be released once the lock is.
class audience::stale_cells {
 public:
  stale_cells() = default;
  stale_cells(const stale_cells&) = delete;
  stale_cells& operator=(const stale_cells&) = delete;
  ~stale_cells() {
    while (first_ != nullptr) release(std::exchange(first_, head_of(first_).queued_next));
  }

  void add(header* cell) noexcept { head_of(cell).queued_next = std::exchange(first_, cell); }

 private:
  header* first_ = nullptr;
};

audience& audience::of(std::atomic<audience*>& slot) {
  audience* known = slot.load();
  if (known != nullptr) return *known;
  const auto made = std::make_shared<audience>();
  made->self_ = made;
  if (slot.compare_exchange_strong(known, made.get())) return *made;
  made->self_.reset();
  return *known;
}

void audience::close() noexcept { const std::shared_ptr<audience> last = std::move(self_); }

audience::~audience() {
  stale_cells left;
  while (queue_ != nullptr) left.add(dequeue());
}

bool audience::try_add(subscriber& added, header* current) noexcept {
  const std::uint64_t version = current != nullptr ? head_of(current).version : 0;
  stale_cells passed_over;
  const std::lock_guard guard(lock_);
  if (newest_ > version) return false;  // That may have been delivered already.
  if (first_ == nullptr) {
    next_ = version + 1;
    while (queue_ != nullptr) passed_over.add(dequeue());
  }
  added.home_ = self_;
  added.seen_ = edge<void>::share(current);
  added.version_ = version;
  added.previous_ = last_;
  (last_ != nullptr ? last_->next_ : first_) = &added;
  last_ = &added;
  return true;
}

void audience::enqueue(header* cell) noexcept {
  const std::uint64_t version = head_of(cell).version;
  const bool is_last = queue_ != nullptr && head_of(queue_end_).version < version;
  header** link = is_last ? &head_of(queue_end_).queued_next : &queue_;
  while (*link != nullptr && head_of(*link).version < version) link = &head_of(*link).queued_next;
  if (*link == nullptr) queue_end_ = cell;
  head_of(cell).queued_next = std::exchange(*link, cell);
  ++queued_;
}

header* audience::dequeue() noexcept {
  --queued_;
  next_ = std::max(next_, head_of(queue_).version + 1);
  return std::exchange(queue_, head_of(queue_).queued_next);
}

/// A fork leaves behind any courier but its own thread.
bool audience::has_courier() noexcept {
  if (courier_generation_ != platform::fork_generation()) {
    courier_generation_ = platform::fork_generation();
    waiting_writers_ = 0;
    if (courier_.load() != &this_courier) courier_ = nullptr, running_ = nullptr;
  }
  return courier_.load() != nullptr;
}

/// Called with the lock held. A thread that is itself in a callback must not wait for another.
void audience::wait_for_room(stale_cells& passed_over) noexcept {
  while (queued_ > longest_queue && deliveries_under_way == 0 && !stuck_) {
    if (!has_courier() && head_of(queue_).version <= next_) return;
    const std::uint64_t calls = calls_;
    const std::uint64_t next = next_;
    ++waiting_writers_;
    lock_.unlock();
    wait_until_changed([&] { return calls_ != calls || queued_ <= longest_queue; },
                       std::chrono::steady_clock::now() + longest_callback);
    lock_.lock();
    --waiting_writers_;
    stuck_ = calls_ == calls && next_ == next && queued_ > longest_queue;
  }
  // A callback's own stores are bounded by the callback.
  if (courier_.load() == &this_courier) return;
  while (queued_ > longest_queue) passed_over.add(dequeue());
}

void audience::publish(std::uint64_t version, edge<void> cell) {
  const std::shared_ptr<audience> alive = self_;  // A callback may destroy the atom.
  std::exception_ptr failure;
  stale_cells passed_over;
  std::unique_lock guard(lock_);
  newest_ = std::max(newest_, version);
  if (cell.target() == nullptr) {
    next_ = std::max(next_, version + 1);
  } else if (first_ != nullptr && version >= next_) {
    enqueue(cell.take());
    wait_for_room(passed_over);
  }
  if (has_courier()) return;

  courier_ = &this_courier;
  ++deliveries_under_way;
  // A writer that waits will take over.
  while (queue_ != nullptr && head_of(queue_).version <= next_ &&
         (waiting_writers_ == 0 || next_ <= version)) {
    edge<void> ready = edge<void>::adopt(dequeue());
    deliver(ready, failure);
    guard.unlock();
    ready.reset();
    guard.lock();
  }
  --deliveries_under_way;
  courier_ = nullptr;
  ++calls_;
  const bool awaited = waiting_writers_ != 0;
  guard.unlock();
  if (awaited) announce_change();
  if (failure) std::rethrow_exception(failure);
}

/// Called with the lock held. The subscriber that is running stays in the list, as our place in it.
void audience::deliver(const edge<void>& cell, std::exception_ptr& failure) noexcept {
  const std::uint64_t version = head_of(cell.target()).version;
  for (subscriber* each = first_; each != nullptr;) {
    if (each->version_ >= version) {
      each = each->next_;
      continue;
    }
    each->version_ = version;
    running_ = each;
    lock_.unlock();
    {
      const edge<void> before = std::exchange(each->seen_, cell);
      try {
        each->notify(before.target(), cell.target());
      } catch (...) {
        if (!failure) failure = std::current_exception();
      }
    }
    lock_.lock();
    running_ = nullptr;
    stuck_ = false;
    ++calls_;
    subscriber* const done = std::exchange(each, each->next_);
    const bool cancelled = done->version_ != version;
    if (!cancelled && waiting_writers_ == 0) continue;

    // Without the lock, the list may change, so the search begins again.
    const bool abandoned = done->abandoned_;
    if (cancelled) unlink(*done);
    if (!cancelled && each != nullptr) continue;
    lock_.unlock();
    announce_change();
    if (abandoned) delete done;
    lock_.lock();
    if (cancelled) each = first_;
  }
}

void audience::unlink(subscriber& gone) noexcept {
  (gone.previous_ != nullptr ? gone.previous_->next_ : first_) = gone.next_;
  (gone.next_ != nullptr ? gone.next_->previous_ : last_) = gone.previous_;
  expect(-1);
}

/// Returns whether the caller is to destroy the subscriber.
bool audience::remove(subscriber& gone) noexcept {
  std::unique_lock guard(lock_);
  if (!has_courier() || running_ != &gone) return unlink(gone), true;
  gone.version_ = ~std::uint64_t{0};
  if (courier_ != &this_courier) {
    guard.unlock();
    const wait_record waiter(courier_, running_, gone);
    const auto ended = [&] { return !waiter.is_waiting(); };
    while (waiter.may_wait() &&
           !wait_until_changed(ended, std::chrono::steady_clock::now() + std::chrono::hours(1))) {
    }
    guard.lock();
  }
  gone.abandoned_ = running_ == &gone;
  const bool ours = !gone.abandoned_;
  guard.unlock();
  return ours;
}

void subscriber::cancel() noexcept {
  const std::shared_ptr<audience> home = home_;
  if (home->remove(*this)) delete this;
}

}  // namespace firn::detail
