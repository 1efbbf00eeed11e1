// How Boost.Graph sees a `graph`. Every `boost_model` has these members, and graph_boost.h builds
// the rest from them. A cursor has `get()`, `next()`, and `left()`, which counts what is still to
// come.

#ifndef FIRN_COLLECTIONS_GRAPH_BOOST_MODEL_H_
#define FIRN_COLLECTIONS_GRAPH_BOOST_MODEL_H_

#include <firn/collections/graph/table.h>

#include <cstddef>
#include <span>

namespace firn::detail {

template <class G>
struct boost_model;

template <class N, class E>
struct boost_edge {
  std::size_t source = 0;
  const graph_edge<N, E>* edge = nullptr;

  const graph_edge<N, E>* operator->() const noexcept { return edge; }
  friend bool operator==(boost_edge, boost_edge) noexcept = default;
};

template <class N, class E>
struct graph_boost_model {
  using table = graph_table<N, E>;
  using edge = boost_edge<N, E>;
  using weight = E;

  static constexpr bool has_parallel_edges = true;

  /// The out-edges of a run of nodes.
  class out_cursor {
   public:
    out_cursor() = default;
    out_cursor(const table* all, std::size_t first, std::size_t count) noexcept
        : all_(all), source_(first), left_(count) {
      find_edge();
    }

    [[nodiscard]] std::size_t left() const noexcept { return left_; }
    [[nodiscard]] edge get() const noexcept { return {source_, &row()[place_]}; }
    void next() noexcept {
      ++place_;
      --left_;
      find_edge();
    }

   private:
    [[nodiscard]] auto row() const noexcept { return all_->nodes[source_]->out_edges(); }
    void find_edge() noexcept {
      for (; left_ != 0 && place_ == row().size(); place_ = 0) ++source_;
    }

    const table* all_ = nullptr;
    std::size_t source_ = 0;
    std::size_t place_ = 0;
    std::size_t left_ = 0;
  };
  using edge_cursor = out_cursor;

  struct in_cursor {
    const table* all = nullptr;
    std::size_t at = 0;
    std::size_t end = 0;

    [[nodiscard]] std::size_t left() const noexcept { return end - at; }
    [[nodiscard]] edge get() const noexcept {
      const std::size_t source = all->index.in.entries[at];
      return {source, &all->nodes[source]->out_edges()[all->index.in_places[at]]};
    }
    void next() noexcept { ++at; }
  };

  static edge_cursor edges(const auto& g) noexcept { return {table_of(g), 0, g.edge_count()}; }
  static out_cursor out(const auto& g, std::size_t vertex) noexcept {
    return {table_of(g), vertex, g.nodes()[vertex]->out_edges().size()};
  }
  static in_cursor in(const auto& g, std::size_t vertex) noexcept {
    const auto& starts = table_of(g)->index.in.starts;
    return {table_of(g), starts[vertex], starts[vertex + 1]};
  }
  static std::size_t target(edge each) noexcept { return each->target()->index(); }

 private:
  static const table* table_of(const auto& g) noexcept {
    return slot_at<0>(access::fields(g)).field.get();
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_GRAPH_BOOST_MODEL_H_
