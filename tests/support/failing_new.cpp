// Replaces the global allocation functions with ones that can be told to fail.

#include <firn/memory.h>

#include <algorithm>
#include <cstdlib>
#include <new>

#include "support/failure.h"

namespace {

struct plan {
  std::size_t countdown = 0;  // Zero when no failure is due.
  bool lasting = false;
  bool happened = false;
};

thread_local plan failure;

[[maybe_unused]] const auto* const previous_resource =
    firn::set_memory_resource(nullptr, firn::pooling::off);

void* try_allocate(std::size_t size, std::align_val_t alignment = {}) noexcept {
  if (failure.countdown != 0 && --failure.countdown == 0) {
    failure.happened = true;
    if (failure.lasting) failure.countdown = 1;
    return nullptr;
  }
  void* block = nullptr;
  const std::size_t at = std::max(static_cast<std::size_t>(alignment), alignof(std::max_align_t));
  return posix_memalign(&block, at, std::max<std::size_t>(size, 1)) == 0 ? block : nullptr;
}

void* allocate(std::size_t size, std::align_val_t alignment = {}) {
  if (void* block = try_allocate(size, alignment)) return block;
  throw std::bad_alloc();
}

}  // namespace

namespace firn::test {

failing_allocation::failing_allocation(std::size_t nth, bool lasting) {
  failure = {.countdown = nth, .lasting = lasting};
}
failing_allocation::~failing_allocation() { failure.countdown = 0; }
bool failing_allocation::happened() { return failure.happened; }

}  // namespace firn::test

// The array forms are left alone: they forward to these, or to a sanitizer's matching pair.
void* operator new(std::size_t size) { return allocate(size); }
void* operator new(std::size_t size, std::align_val_t at) { return allocate(size, at); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return try_allocate(size);
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
void operator delete(void* block, std::align_val_t /*at*/) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*at*/) noexcept {
  std::free(block);
}
