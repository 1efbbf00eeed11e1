// Uses the library before `main`, after it, and in each kind of thread-exit code.

#include <firn/firn.h>
#include <pthread.h>

#include <cstdio>
#include <cstdlib>
#include <thread>

namespace {

struct ring {
  firn::ref<ring> next;
};

void require(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "failed: %s\n", what);
  std::_Exit(1);
}

firn::frozen<ring> make_ring() {
  const firn::ref<ring> first = firn::make<ring>();
  first.edit().next = firn::make<ring>(first);
  firn::frozen<ring> result = firn::freeze(firn::thaw(firn::freeze(first)));
  require(firn::component_size(result) == 2, "a ring is one component");
  return result;
}

/// Its constructor does not touch the library, so it is destroyed after whatever the library has.
struct late_user {
  firn::frozen<ring> held;
  ~late_user() { held = make_ring(); }
};

struct early_user : late_user {
  early_user() { held = make_ring(); }
};

struct final_check {
  ~final_check() { require(firn::stats().live_objects == 0, "nothing is alive at the end"); }
};

// The priority puts these before every initialiser of the library, whatever the link order.
[[gnu::init_priority(101)]] const final_check last_to_go;
[[gnu::init_priority(102)]] const early_user before_the_library;
late_user after_main;
#ifdef __MINGW32__
late_user after_thread;  // g++ would free it before it ran the destructor.
#else
thread_local late_user after_thread;
#endif

void use_at_thread_exit() {
  after_thread.held.reset();
  after_thread.held = make_ring();

  // This key is younger than the library's, so its destructor finds the thread's cache gone.
  pthread_key_t key{};
  require(pthread_key_create(&key, [](void*) { make_ring(); }) == 0, "a key is created");
  require(pthread_setspecific(key, &key) == 0, "the key is set");
}

}  // namespace

int main() {
  require(firn::stats().live_objects == 2, "the global ring is alive");
  std::thread(use_at_thread_exit).join();
  after_thread.held.reset();
  require(firn::stats().live_objects == 2, "a thread leaves nothing behind");
  use_at_thread_exit();
  after_main.held = make_ring();
}
