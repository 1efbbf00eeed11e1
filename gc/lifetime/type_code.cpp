// The code that all types without edges share.

#include <firn/gc/lifetime/type_code.h>

namespace firn::detail {
namespace {

struct edgeless {
  static void for_each_edge(header* /*self*/, auto&& /*f*/) noexcept {}
};

}  // namespace

void explore_edgeless(freezer& search) { search.explore<edgeless>(); }

std::size_t trace_edgeless(header* /*self*/, edge_visitor /*visit*/) { return 0; }

}  // namespace firn::detail
