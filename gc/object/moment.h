// The rule for when a collection may read an object.
//
// Tracing reads the user's containers, and a container that is halfway through a change may point
// at freed or raw memory. Firn sees such a change only while an edit is open, and then never reads
// the object. But a `T&` can be kept for longer. So any call into Firn might come from the middle
// of a container's operation, and which operations those can be depends on the call:
//
//   moment     the call                        may come from
//   dropping   a handle's destructor           any container, as it destroys elements
//   making     `make`, `thaw`                  a container that is constructing an element, or
//                                              an element's own code
//   editing    `edit()`, assigning a handle    an element's own code
//   settled    `collect_cycles()`, and the     nowhere: this is the one promise that the manual
//              first edit of a new object      asks of those who keep a `T&`
//
// Each type has an earliest moment at which it is safe to read, by the containers it has edges in:
//
//   dropping   none but a flat `std::vector`, in which a destroyed edge reads as null
//   making     standard ones, which link an element in once it is constructed
//   editing    others, such as Abseil's, which link it in first
//   settled    any whose elements have constructors or destructors of their own
//
// **A collection reads an object if no edit of it is open, and the moment is no earlier than its
// type's.** Any other object counts as alive, and stays a candidate for a later moment.

#ifndef FIRN_GC_OBJECT_MOMENT_H_
#define FIRN_GC_OBJECT_MOMENT_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <cstdint>

namespace firn::detail {

enum class moment : std::uint8_t { dropping, making, editing, settled };

inline constexpr std::size_t moments = 4;

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_MOMENT_H_
