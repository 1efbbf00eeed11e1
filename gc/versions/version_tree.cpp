// Counting frees the versions that nothing reaches. delta_collector.cpp frees the rest.

#include <firn/gc/heap/heap.h>
#include <firn/gc/lifetime/create.h>
#include <firn/gc/versions/version_tree.h>

#include <mutex>

namespace firn::detail {
namespace {

constinit std::atomic<word> last_serial = 0;

/// Pruning stops after this many deltas and goes on as the death of an object. So the lock is never
/// held for long, and a reclaimer can spread the work.
constexpr std::size_t longest_pruning = 64;

class handle_holder {
 public:
  explicit handle_holder(version held) noexcept : held_(held) {}
  handle_holder(const handle_holder&) = delete;
  handle_holder& operator=(const handle_holder&) = delete;
  ~handle_holder() { held_.home->release(held_.node); }

 private:
  version held_;
};

}  // namespace

void remains::dispose_all() noexcept {
  while (objects_ != nullptr) dispose(std::exchange(objects_, objects_->next()));
}

family::family(const value_kind& values, std::size_t length)
    : kind(values), size(length), serial(last_serial.fetch_add(1, std::memory_order_relaxed)) {}

family::~family() {
  while (masters != nullptr) dispose(header_of(std::exchange(masters, masters->next)));
}

/// Returns whether that was the last.
bool family::drop_handle(delta* node) noexcept {
  // Acquire and release, as for any shared count. Only an inner handle can raise a count of one.
  std::uint32_t count = node->handles.load(std::memory_order_acquire);
  if (count >= sticky) return false;
  if (count == 1 && node->inner == 0) {
    node->handles.store(0, std::memory_order_relaxed);
  } else if (node->handles.fetch_sub(1, std::memory_order_acq_rel) != 1) {
    return false;
  }
  change_live(-1);
  return true;
}

void family::release_slowly(delta* node) noexcept {
  for (std::uint32_t count = node->handles.load(std::memory_order_relaxed); count > 1;) {
    if (count >= sticky) return;
    if (node->handles.compare_exchange_weak(count, count - 1, std::memory_order_release)) return;
  }
  if (holder_.load(std::memory_order_relaxed) == &dying) {
    // A value is being copied or assigned under the lock, and keeps the version.
    drop_handle(node);
    return;
  }
  remains dead;
  const std::lock_guard guard(*this);
  if (!drop_handle(node)) return;
  if (node->inner == 0) {
    unlist(node);
    prune(node, dead);
  }
  if (live.load(std::memory_order_relaxed) != 0) return;
  if (held != nullptr) collect(dead, [](delta& /*node*/, master& /*array*/) {});
  dead.add(header_of(this));
}

void family::adopt_inner(std::byte* value) noexcept {
  if (kind.for_each_inner == nullptr) return;
  kind.for_each_inner(*this, value, [this](version& inner) {
    ++inner.node->inner;
    drop_handle(inner.node);
  });
}

void family::drop_inner(std::byte* value) noexcept {
  if (kind.for_each_inner == nullptr) return;
  // A version that loses its last handle here stays on the list, for the collector to find.
  kind.for_each_inner(*this, value, [](version& inner) { --std::exchange(inner, {}).node->inner; });
}

void family::discard_value(delta* node, remains& dead) noexcept {
  if (!node->has_value) return;
  node->has_value = false;
  --deltas;
  if (!kind.boxed) return;
  drop_inner(value_of(node));
  dead.add(*reinterpret_cast<header**>(slot_of(node)));
}

void family::prune(delta* node, remains& dead) noexcept {
  for (std::size_t steps = 0; !node->held && node->children == 0; ++steps) {
    if (steps == longest_pruning && prune_later(node, dead)) return;
    if (node->is_root()) {
      retire(node->own_master(), dead);
      return deallocate(node);
    }
    delta* parent = node->parent();
    discard_value(node, dead);
    deallocate(node);
    node = parent;
    --node->children;
  }
}

bool family::prune_later(delta* node, remains& dead) noexcept {
  try {
    dead.add(create_frozen<handle_holder>(version{this, node}));
  } catch (...) {
    return false;
  }
  node->handles.store(1, std::memory_order_relaxed);
  add(node);
  return true;
}

void family::retire(master& array, remains& dead) noexcept {
  for (std::size_t i = 0; kind.for_each_inner != nullptr && i < size; ++i) {
    drop_inner(array.data + (i * kind.size));
  }
  unlink(array, dead);
}

void family::hand_over(master& array, remains& dead) noexcept {
  for (std::size_t i = 0; kind.for_each_inner != nullptr && i < size; ++i) {
    kind.for_each_inner(*this, array.data + (i * kind.size), [this](version& inner) {
      retain(inner.node);
      --inner.node->inner;
    });
  }
  unlink(array, dead);
}

/// A lock-free reader of a version that was once its root may still be touching the array.
void family::unlink(master& array, remains& dead) noexcept {
  array.begin_writing();
  array.may_have_readers = kind.lock_free_reads && live.load(std::memory_order_relaxed) != 0;
  master** link = &masters;
  while (*link != &array) link = &(*link)->next;
  *link = array.next;
  --masters_in_use;
  dead.add(header_of(&array));
}

}  // namespace firn::detail
