/// \file
/// All of Firn, apart from JSON, saving, stores and the Boost.Graph adapter.

#ifndef FIRN_FIRN_H_
#define FIRN_FIRN_H_

// IWYU pragma: begin_exports
#include <firn/atom.h>
#include <firn/back_ref.h>
#include <firn/box.h>
#include <firn/byte_size.h>
#include <firn/changes.h>
#include <firn/cycle_error.h>
#include <firn/cycle_policy.h>
#include <firn/cycles.h>
#include <firn/dag.h>
#include <firn/describe.h>
#include <firn/diff.h>
#include <firn/digraph.h>
#include <firn/enum.h>
#include <firn/errors.h>
#include <firn/fields.h>
#include <firn/freeze.h>
#include <firn/frozen.h>
#include <firn/graph.h>
#include <firn/graph_builder.h>
#include <firn/graph_convert.h>
#include <firn/graph_dot.h>
#include <firn/graph_id.h>
#include <firn/handle.h>
#include <firn/history.h>
#include <firn/immortal.h>
#include <firn/map.h>
#include <firn/memory.h>
#include <firn/patch.h>
#include <firn/path.h>
#include <firn/reclaimer.h>
#include <firn/ref.h>
#include <firn/ref_cast.h>
#include <firn/set.h>
#include <firn/sorted_map.h>
#include <firn/sorted_set.h>
#include <firn/subscription.h>
#include <firn/table.h>
#include <firn/trailer_array.h>
#include <firn/trailer_array_builder.h>
#include <firn/traits.h>
#include <firn/transfer.h>
#include <firn/value.h>
#include <firn/vector.h>
#include <firn/vector_builder.h>
#include <firn/weak.h>
// IWYU pragma: end_exports

#endif  // FIRN_FIRN_H_
