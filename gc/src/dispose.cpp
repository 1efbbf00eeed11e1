// From the last reference to the freed memory, without recursion and without allocating.
//
// An object that waits in the graveyard is in one of two states: `sole_frozen` if it dies alone, or
// `member_of(first other member)` if it represents a cyclic component, since `link` is then taken.

#include <firn/gc/count.h>
#include <firn/gc/object_type.h>

namespace firn::detail {

constinit thread_local graveyard dying;

namespace {

void destroy_component(header* representative) noexcept {
  representative->set_next(address_in(representative->get()));
  for (header* each = representative; each != nullptr; each = each->next()) {
    prefetch_around(each);
    type_of(each).finalize(each, representative);
  }
  for (header* each = representative; each != nullptr;) {
    prefetch_around(each);
    header* next = each->next();
    type_of(each).deallocate(each);
    each = next;
  }
}

void release_frozen(header* object) noexcept {
  header* counted = representative(object);
  // Acquire on both paths, as in `release`; the decrement also publishes this thread's reads.
  word state = counted->state.load(std::memory_order_acquire);
  if (state >= 2 * bits::one) {
    state = counted->state.fetch_sub(bits::one, std::memory_order_acq_rel);
    if (state >= 2 * bits::one) return;
  }
  counted->set((state & bits::cyclic) != 0 ? member_of(counted->next()) : bits::sole_frozen);
  dispose(counted);
}

}  // namespace

void drain(header* object) noexcept {
  graveyard& yard = dying;
  yard.open = true;
  while (true) {
    prefetch_around(object);
    if (object->get() == bits::sole_frozen) [[likely]] {
      type_of(object).destroy(object);
    } else {
      destroy_component(object);
    }
    object = yard.waiting;
    if (object == nullptr) break;
    yard.waiting = object->next();
  }
  yard.open = false;
}

void release_slowly(header* object) noexcept {
  const word state = object->get();
  if ((state & bits::frozen) != 0) {
    release_frozen(object);
  } else if ((state & bits::strong_stuck) == 0) {
    object->set(bits::sole_frozen);
    dispose(object);
  }
}

}  // namespace firn::detail
