#include "plugin.h"

#include <utility>

firn::ref<Link> link_to(firn::ref<Link> next) { return firn::make<Link>(std::move(next)); }
