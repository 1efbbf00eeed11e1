// The ranges that a graph's builder gives. None holds or points into the storage of payloads: the
// next write would copy that, and leave references behind.

#ifndef FIRN_COLLECTIONS_DIGRAPH_BUILDER_VIEWS_H_
#define FIRN_COLLECTIONS_DIGRAPH_BUILDER_VIEWS_H_

#include <firn/collections/digraph/digraph_views.h>

#include <cstddef>
#include <memory>
#include <tuple>
#include <vector>

namespace firn::detail {

template <keyed_graph_engine Engine>
class lasting_key_cursor {
 public:
  lasting_key_cursor() = default;
  explicit lasting_key_cursor(const Engine& engine) noexcept
      : engine_(&engine), left_(engine.edges().size()) {
    skip_holes();
  }

  [[nodiscard]] std::size_t left() const noexcept { return left_; }
  [[nodiscard]] const typename Engine::key_type& get() const { return engine_->lasting_key(node_); }
  void next() noexcept {
    ++node_;
    --left_;
    skip_holes();
  }

 private:
  void skip_holes() noexcept {
    while (left_ != 0 && !engine_->slots().at(node_)) ++node_;
  }

  const Engine* engine_ = nullptr;
  node_number node_ = 0;
  std::size_t left_ = 0;
};

/// As `edge_view`, but of copies.
template <keyed_graph_engine Engine>
class edge_copies : public std::ranges::view_interface<edge_copies<Engine>> {
  using key_type = typename Engine::key_type;
  using copy = std::tuple<key_type, key_type, typename Engine::edge_value>;

 public:
  using value_type = digraph_edge<key_type, typename Engine::edge_value>;

 private:
  struct cursor {
    std::span<const copy> rest;

    [[nodiscard]] std::size_t left() const noexcept { return rest.size(); }
    [[nodiscard]] value_type get() const noexcept {
      const auto& [from, to, value] = rest.front();
      return {from, to, value};
    }
    void next() noexcept { rest = rest.subspan(1); }
  };

 public:
  using iterator = cursor_iterator<cursor>;
  using const_iterator = iterator;

  explicit edge_copies(const Engine& engine) {
    std::vector<copy> all;
    all.reserve(engine.edges().edge_count());
    for (const value_type each : edge_view<Engine>(engine))
      all.emplace_back(each.from, each.to, each.value);
    all_ = std::make_shared<const std::vector<copy>>(std::move(all));
  }

  [[nodiscard]] iterator begin() const noexcept { return iterator(cursor{*all_}); }
  [[nodiscard]] iterator end() const noexcept { return {}; }
  [[nodiscard]] std::size_t size() const noexcept { return all_->size(); }

 private:
  std::shared_ptr<const std::vector<copy>> all_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_BUILDER_VIEWS_H_
