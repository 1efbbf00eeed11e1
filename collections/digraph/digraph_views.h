// The ranges that a `digraph` gives. A view holds the version that it came from, so a loop over one
// may update or drop the graph.

#ifndef FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_VIEWS_H_
#define FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_VIEWS_H_

#include <firn/collections/digraph/digraph_engine.h>

#include <cstddef>
#include <iterator>
#include <ranges>
#include <utility>

namespace firn::detail {

/// Makes a forward iterator of a `Cursor` with `get()`, `next()` and `left()`, which counts what is
/// still to come.
template <class Cursor>
class cursor_iterator {
 public:
  using reference = decltype(std::declval<const Cursor&>().get());
  using value_type = std::remove_cvref_t<reference>;
  using difference_type = std::ptrdiff_t;
  using iterator_category = std::forward_iterator_tag;

  cursor_iterator() = default;
  explicit cursor_iterator(Cursor cursor) noexcept : cursor_(std::move(cursor)) {}

  reference operator*() const {
    check(cursor_.left() != 0, "an iterator that points at no element was dereferenced");
    return cursor_.get();
  }
  const value_type* operator->() const
    requires std::is_reference_v<reference>
  {
    return std::addressof(**this);
  }
  cursor_iterator& operator++() noexcept { return cursor_.next(), *this; }
  cursor_iterator operator++(int) noexcept {
    cursor_iterator before = *this;
    ++*this;
    return before;
  }
  friend bool operator==(const cursor_iterator& a, const cursor_iterator& b) noexcept {
    return a.cursor_.left() == b.cursor_.left();
  }

 private:
  Cursor cursor_;
};

template <keyed_graph_engine Engine>
class key_cursor {
  using slots = sequence<typename Engine::slot>;

 public:
  key_cursor() = default;
  explicit key_cursor(const Engine& engine) noexcept
      : at_(&engine.slots(), 0), left_(engine.edges().size()) {
    skip_holes();
  }

  [[nodiscard]] std::size_t left() const noexcept { return left_; }
  [[nodiscard]] const typename Engine::key_type& get() const noexcept { return (*at_)->first; }
  void next() noexcept {
    ++at_;
    --left_;
    skip_holes();
  }

 private:
  void skip_holes() noexcept {
    while (left_ != 0 && !*at_) ++at_;
  }

  chunk_iterator<slots, const typename Engine::slot> at_;
  std::size_t left_ = 0;
};

template <keyed_graph_engine Engine>
class neighbour_view : public std::ranges::view_interface<neighbour_view<Engine>> {
  using slots = sequence<typename Engine::slot>;

  struct cursor {
    const slots* keys = nullptr;
    row_cursor rest;

    [[nodiscard]] std::size_t left() const noexcept { return rest.size(); }
    [[nodiscard]] const typename Engine::key_type& get() const noexcept {
      return keys->at(rest.front())->first;
    }
    void next() noexcept { rest.pop_front(); }
  };

 public:
  using value_type = typename Engine::key_type;
  using iterator = cursor_iterator<cursor>;
  using const_iterator = iterator;

  neighbour_view(const Engine& engine, direction way, node_number node) noexcept
      : slots_(engine.slots()), edges_(engine.edges()), way_(way), node_(node) {}

  [[nodiscard]] iterator begin() const noexcept {
    return iterator({&slots_, edges_.row(way_, node_)});
  }
  [[nodiscard]] iterator end() const noexcept { return {}; }
  [[nodiscard]] std::size_t size() const noexcept { return edges_.row(way_, node_).size(); }

 private:
  slots slots_;
  topology edges_;
  direction way_;
  node_number node_;
};

/// Users know it as `digraph::edge`.
template <class Key, class E>
struct digraph_edge {
  const Key& from;
  const Key& to;
  const E& value;
};

/// Walks all edges, by number.
class edge_cursor {
 public:
  edge_cursor() = default;
  explicit edge_cursor(const topology& graph) noexcept
      : graph_(&graph), rest_(graph.row(direction::out, 0)), left_(graph.edge_count()) {
    find_row();
  }

  [[nodiscard]] std::size_t left() const noexcept { return left_; }
  [[nodiscard]] number_pair get() const noexcept { return pair_of(from_, rest_.front()); }
  void next() noexcept {
    rest_.pop_front();
    --left_;
    find_row();
  }

 private:
  void find_row() noexcept {
    while (left_ != 0 && rest_.empty()) rest_ = graph_->row(direction::out, ++from_);
  }

  const topology* graph_ = nullptr;
  row_cursor rest_;
  node_number from_ = 0;
  std::size_t left_ = 0;
};

template <keyed_graph_engine Engine>
class edge_view : public std::ranges::view_interface<edge_view<Engine>> {
 public:
  using value_type = digraph_edge<typename Engine::key_type, typename Engine::edge_value>;

 private:
  struct cursor : edge_cursor {
    const Engine* engine = nullptr;

    [[nodiscard]] value_type get() const noexcept {
      const number_pair edge = edge_cursor::get();
      return {engine->key(first_of(edge)), engine->key(second_of(edge)), engine->value(edge)};
    }
  };

 public:
  using iterator = cursor_iterator<cursor>;
  using const_iterator = iterator;

  explicit edge_view(Engine engine) noexcept : engine_(std::move(engine)) {}

  [[nodiscard]] iterator begin() const noexcept {
    return iterator({edge_cursor(engine_.edges()), &engine_});
  }
  [[nodiscard]] iterator end() const noexcept { return {}; }
  [[nodiscard]] std::size_t size() const noexcept { return engine_.edges().edge_count(); }

 private:
  Engine engine_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_DIGRAPH_VIEWS_H_
