#ifndef FIRN_TESTS_CONSUMERS_PROJECT_PLUGIN_H_
#define FIRN_TESTS_CONSUMERS_PROJECT_PLUGIN_H_

#include <firn/freeze.h>

struct Link {
  firn::ref<Link> next;
};

/// A new link that points at `next`, made by the shared library.
[[gnu::visibility("default")]] firn::ref<Link> link_to(firn::ref<Link> next);

#endif  // FIRN_TESTS_CONSUMERS_PROJECT_PLUGIN_H_
