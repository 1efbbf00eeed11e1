// The functions of <firn/memory.h>. The collector's lists lie in the pool, so they are shrunk
// before it is trimmed or replaced.

#include <firn/gc/cycles/collector.h>
#include <firn/gc/heap/heap_control.h>
#include <firn/memory.h>

#include <algorithm>

namespace firn {

memory_stats stats() noexcept {
  // A sum that is read while other threads work can dip below zero.
  const auto at_least_zero = [](std::ptrdiff_t n) {
    return static_cast<std::size_t>(std::max<std::ptrdiff_t>(n, 0));
  };
  const detail::heap_usage live = detail::live_usage();
  return {.live_objects = at_least_zero(live.objects),
          .live_bytes = at_least_zero(live.bytes),
          .pooled_bytes = detail::pooled_bytes()};
}

void trim_memory() noexcept {
  detail::shrink_candidates();
  detail::trim_heap();
}

std::pmr::memory_resource* set_memory_resource(std::pmr::memory_resource* resource, pooling mode) {
  const bool pool = mode == pooling::automatic ? detail::pools_by_default() : mode == pooling::on;
  detail::shrink_candidates();
  return detail::replace_upstream(resource, pool);
}

}  // namespace firn
