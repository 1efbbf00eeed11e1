// Keeps the first fault of a save or a load, and turns a thrown `failure` into one.

#include <firn/src/save/format/scratch.h>

namespace firn::detail::saving {

std::nullopt_t scratch::stop(absl::Status fault) noexcept {
  if (ok()) fault_ = std::move(fault);
  return std::nullopt;
}

std::nullopt_t scratch::damaged(const char* why) { return ok() ? stop(damage(why)) : std::nullopt; }

void scratch::absorb(absl::FunctionRef<void()> work) {
  try {
    if (ok()) work();
  } catch (const failure& found) {
    stop(found.status);
  }
}

void scratch::stop_too_deep() {
  stop(
      absl::ResourceExhaustedError("has structs nested more than 1,000 deep. Hold the inner ones "
                                   "in a firn::box or a firn::vector"));
}

}  // namespace firn::detail::saving
