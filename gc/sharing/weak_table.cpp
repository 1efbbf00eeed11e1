// The table from watched components to their watches, in shards that each have a lock.

#include <firn/gc/platform/spin_lock.h>
#include <firn/gc/sharing/weak_table.h>

#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <mutex>

namespace firn::detail {
namespace {

struct alignas(64) shard {
  spin_lock mutex;
  boost::unordered_flat_map<header*, std::shared_ptr<watch>> watches;
};

shard& shard_for(header* representative) {
  constexpr unsigned bits = 4;
  const platform::section whole;  // A fork must not find the initialiser under way.
  static auto* const shards = new std::array<shard, 1U << bits>;  // Never destroyed.
  return (*shards)[(reinterpret_cast<word>(representative) * 0x9e3779b97f4a7c15) >> (64 - bits)];
}

}  // namespace

bool watch::try_retain() noexcept {
  const std::lock_guard guard(lock_);
  if (representative_ == nullptr) return false;
  // Relaxed: the weak handle came from a strong one, which had synchronised with the freeze.
  word state = representative_->get();
  while (state >= bits::one && state < bits::endless &&
         !representative_->state.compare_exchange_weak(state, state + bits::one,
                                                       std::memory_order_relaxed)) {
  }
  return state >= bits::one;
}

bool watch::has_expired() noexcept {
  const std::lock_guard guard(lock_);
  return representative_ == nullptr || representative_->get() < bits::one;
}

void watch::expire() noexcept {
  const std::lock_guard guard(lock_);
  representative_ = nullptr;
}

std::shared_ptr<watch> watch_component(header* object) {
  header* counted = representative(object);
  shard& home = shard_for(counted);
  const std::lock_guard guard(home.mutex);
  auto found = home.watches.find(counted);
  if (found == home.watches.end()) {
    found = home.watches.emplace(counted, std::make_shared<watch>(counted)).first;
    // Relaxed: the release of the caller's own reference publishes it.
    counted->state.fetch_or(bits::watched, std::memory_order_relaxed);
  }
  return found->second;
}

void expire_component(header* representative) noexcept {
  shard& home = shard_for(representative);
  const std::lock_guard guard(home.mutex);
  const auto found = home.watches.find(representative);
  found->second->expire();
  home.watches.erase(found);
}

}  // namespace firn::detail
