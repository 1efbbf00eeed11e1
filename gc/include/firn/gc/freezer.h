// Freeze: find the strongly connected components of what is not yet frozen, and give each a count.
// After Parkinson, Clebsch and Wrigstad, "Reference Counting Deeply Immutable Data Structures with
// Cycles". gc/src/freezer.cpp explains the algorithm.

#ifndef FIRN_GC_FREEZER_H_
#define FIRN_GC_FREEZER_H_

#include <firn/gc/header.h>
#include <firn/gc/page_stack.h>

#include <algorithm>
#include <cstddef>

namespace firn::detail {

class freezer {
 public:
  /// Freezes all that `root` reaches. If it throws, the finished components stay frozen, and all
  /// other objects are as they were.
  static void freeze(header* root) {
    if (!root->is_frozen()) freezer().run(root);
  }

  /// Called by the scan of `from` for each of its edges.
  void follow(header* from, header* to) {
    const word state = to->get();
    if ((state & bits::frozen) != 0) return;  // Its count has included this edge all along.
    if ((state & bits::marked) == 0) {
      unexplored_.push({to, from});
    } else {
      lowest_ = std::min<std::size_t>(lowest_, to->link);
      ++back_edges_;
    }
  }

 private:
  struct step {
    header* object;
    header* parent;
  };

  /// The start of a component that may still grow, or merge into the one below it.
  struct boundary {
    step root;
    std::size_t index;    // Where the root is in `pending_`.
    std::size_t height;   // The component is complete when `unexplored_` is this size again.
    word internal_edges;  // Those whose targets are in `pending_`.
    header* soles_below;  // `soles_` before the component began.
  };

  void run(header* root);
  void visit_sole(step next);
  void visit_shared(step next);
  void merge(std::size_t index, header* from, word internal_edges) noexcept;
  void absorb_path(header* object) noexcept;
  void complete() noexcept;
  void roll_back(step interrupted) noexcept;

  page_stack<step> unexplored_;
  page_stack<header*> pending_;
  page_stack<boundary> boundaries_;
  header* soles_ = nullptr;

  // What the current scan has found: its edges to pending objects, and their lowest index.
  word back_edges_ = 0;
  std::size_t lowest_ = 0;
};

}  // namespace firn::detail

#endif  // FIRN_GC_FREEZER_H_
