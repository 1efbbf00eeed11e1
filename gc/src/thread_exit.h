#ifndef FIRN_GC_SRC_THREAD_EXIT_H_
#define FIRN_GC_SRC_THREAD_EXIT_H_

#include <pthread.h>

namespace firn::detail {

/// Has `Callback` run when the calling thread exits, after its `thread_local` objects are gone.
/// Returns false if the system has no room for that. The end of the process runs no callback.
template <void (*Callback)() noexcept>
bool call_at_thread_exit() noexcept {
  static pthread_key_t key;
  static const bool created = pthread_key_create(&key, [](void*) { Callback(); }) == 0;
  return created && pthread_setspecific(key, &key) == 0;
}

}  // namespace firn::detail

#endif  // FIRN_GC_SRC_THREAD_EXIT_H_
