// One algorithm for every slice, concatenation and splice.
//
// Subtrees are appended from left to right. `waiting_[h]` holds those of height h that have no
// parent yet, and `loose_` the elements that have no leaf. A subtree is shared whole if all that
// waits below its height can be closed into nodes that are full enough. If not, it is opened and
// its children are appended instead, which supplies what was lacking.

#include <firn/collections/tree/tree_join.h>

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <boost/container/static_vector.hpp>

namespace firn::detail {
namespace {

class joiner {
 public:
  joiner(const tree_kind& kind, leaf_maker make_leaf) : kind_(kind), make_leaf_(make_leaf) {}
  joiner(const joiner&) = delete;
  joiner& operator=(const joiner&) = delete;
  ~joiner() {
    drop_loose();
    for (const row& each : waiting_) {
      for (const child_view& child : each) release(child.node);
    }
  }

  /// Nodes on the right spine of their tree may have thin ones below them, so they are opened.
  void append(child_view node, std::size_t height, std::size_t from, std::size_t to,
              bool on_spine) {
    const std::size_t fill = height == 0 ? node.size : branch::of(node.node).count;
    if (from == 0 && to == node.size && !(on_spine && height > 0) && fill >= kind_.least(height) &&
        close_below(height)) {
      push({node_ptr::share(node.node), node.size, node.key}, height);
    } else if (height == 0) {
      loose_.push_back({node.node, from, to});
      retain(node.node);
      loose_size_ += to - from;
      if (loose_size_ >= kind_.capacity(0)) close_leaves(false);
    } else {
      for (std::size_t slot = 0, start = 0; start < to; ++slot) {
        const child_view child = child_of(node.node, slot, kind_);
        const std::size_t end = start + child.size;
        if (end > from) {
          append(child, height - 1, std::max(from, start) - start, std::min(to, end) - start,
                 on_spine && slot + 1 == fill);
        }
        start = end;
      }
    }
  }

  tree finish() {
    close_leaves(true);
    for (std::size_t height = 0; height < waiting_.size(); ++height) {
      row& here = waiting_[height];
      if (height + 1 == waiting_.size() && here.size() == 1) {
        const child_view root = here.front();
        here.clear();
        return {node_ptr::adopt(root.node), root.size, height};
      }
      close(height, true);
    }
    return {};
  }

 private:
  using row = boost::container::static_vector<child_view, 2 * branch::widest>;

  /// How many go into the first of at most two nodes. The last of all may be thin.
  [[nodiscard]] std::size_t first_share(std::size_t count, std::size_t height, bool last) const {
    if (count <= kind_.capacity(height)) return count;
    return last ? kind_.capacity(height) : count / 2;
  }

  bool close_below(std::size_t height) {
    if (loose_size_ != 0 && loose_size_ < kind_.least(0)) return false;
    close_leaves(false);
    for (std::size_t level = 0; level < std::min(height, waiting_.size()); ++level) {
      if (!waiting_[level].empty() && waiting_[level].size() < kind_.least(1)) return false;
      close(level, false);
    }
    return true;
  }

  void close_leaves(bool last) {
    if (loose_size_ == 0) return;
    const std::span<const leaf_range> ranges(loose_.data(), loose_.size());
    const std::size_t cut = first_share(loose_size_, 0, last);
    push(make_leaf_(ranges, 0, cut), 0);
    if (cut < loose_size_) push(make_leaf_(ranges, cut, loose_size_ - cut), 0);
    drop_loose();
  }

  void drop_loose() noexcept {
    for (const leaf_range& each : loose_) release(each.source);
    loose_.clear();
    loose_size_ = 0;
  }

  void close(std::size_t height, bool last) {
    while (const std::size_t count = waiting_[height].size()) {
      adopt_first(first_share(count, height + 1, last), height);
    }
  }

  void adopt_first(std::size_t count, std::size_t height) {
    row& here = waiting_[height];
    piece parent = make_branch({here.data(), count}, height + 1, kind_);
    here.erase(here.begin(), here.begin() + static_cast<std::ptrdiff_t>(count));
    push(std::move(parent), height + 1);
  }

  void push(piece subtree, std::size_t height) {
    if (waiting_.size() <= height) waiting_.resize(height + 1);
    waiting_[height].push_back({subtree.node.take(), subtree.size, subtree.key});
    if (waiting_[height].size() == 2 * kind_.capacity(1)) adopt_first(kind_.capacity(1), height);
  }

  const tree_kind& kind_;
  leaf_maker make_leaf_;
  boost::container::small_vector<leaf_range, 8> loose_;  // Each has a count.
  std::size_t loose_size_ = 0;
  boost::container::small_vector<row, 6> waiting_;  // Each entry has a count.
};

}  // namespace

tree join(absl::FunctionRef<void(range_sink)> produce, const tree_kind& kind,
          leaf_maker make_leaf) {
  joiner result(kind, make_leaf);
  produce([&](const tree_range& range) {
    const auto& [source, from, to, is_solid] = range;
    if (from == to) return;
    const word key = kind.keyed ? kind.key_of(first_leaf(source->root(), source->height())) : 0;
    result.append({source->root(), source->size(), key}, source->height(), from, to, !is_solid);
  });
  return result.finish();
}

tree join(std::span<const tree_range> ranges, const tree_kind& kind, leaf_maker make_leaf) {
  return join([ranges](range_sink add) { std::ranges::for_each(ranges, add); }, kind, make_leaf);
}

}  // namespace firn::detail
