// Copying frozen objects as mutable ones. thaw.cpp has the algorithm.

#ifndef FIRN_GC_FREEZE_THAW_H_
#define FIRN_GC_FREEZE_THAW_H_

#include <firn/gc/object/header.h>

namespace firn::detail {

/// A mutable copy of `object` and of the members of its component that it reaches.
[[nodiscard]] header* thaw(header* object);

}  // namespace firn::detail

#endif  // FIRN_GC_FREEZE_THAW_H_
