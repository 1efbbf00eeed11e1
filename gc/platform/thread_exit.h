// Running Firn's own clean-up when a thread exits, after the user's.

#ifndef FIRN_GC_PLATFORM_THREAD_EXIT_H_
#define FIRN_GC_PLATFORM_THREAD_EXIT_H_

#include <firn/gc/platform/compiler.h>

namespace firn::detail::platform {

using exit_callback = void (*)() noexcept;

/// Has `callback` run once when the calling thread exits, however often it is passed before then.
/// Returns false if the system has no room for that. The end of the process may run no callback.
bool call_at_thread_exit(exit_callback callback) noexcept;

/// For the back ends.
void run_exit_callbacks() noexcept;

}  // namespace firn::detail::platform

#endif  // FIRN_GC_PLATFORM_THREAD_EXIT_H_
