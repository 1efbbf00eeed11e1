// The nodes, or the edges, of a `graph_builder`: each has an id, some links and a payload, in a
// numbered slot.
//
// A builder that has the counter of ids to itself gets them one after another, and then an id's
// slot is a subtraction away. Only other ids need the hash table. Payloads never move.

#ifndef FIRN_COLLECTIONS_GRAPH_ID_TABLE_H_
#define FIRN_COLLECTIONS_GRAPH_ID_TABLE_H_

#include <firn/fields.h>
#include <firn/gc/cycles/components.h>
#include <firn/gc/object/errors.h>
#include <firn/graph_id.h>

#include <algorithm>
#include <bit>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace firn::detail {

/// Optional values by number, in chunks that double in size.
template <class T>
class stable_slots {
 public:
  [[nodiscard]] std::optional<T>& operator[](std::size_t slot) noexcept {
    return chunks_[chunk_of(slot)][slot - first_in(chunk_of(slot))];
  }
  [[nodiscard]] const std::optional<T>& operator[](std::size_t slot) const noexcept {
    return chunks_[chunk_of(slot)][slot - first_in(chunk_of(slot))];
  }

  /// The slot is empty, or is the next after all others.
  template <class Value>
  void emplace(std::size_t slot, Value&& value) {
    const std::size_t chunk = chunk_of(slot);
    // At its full size: growing it would compile a copy of a payload that may only claim one.
    if (chunk == chunks_.size()) chunks_.emplace_back(smallest << chunk);
    (*this)[slot].emplace(std::forward<Value>(value));
  }

 private:
  static constexpr std::size_t smallest = 4;

  static std::size_t chunk_of(std::size_t slot) noexcept {
    return static_cast<std::size_t>(std::bit_width((slot / smallest) + 1)) - 1;
  }
  static std::size_t first_in(std::size_t chunk) noexcept { return (smallest << chunk) - smallest; }

  std::vector<std::vector<std::optional<T>>> chunks_;

  FIRN_DETAIL_FIELDS(chunks_);
};

template <class Id, class Links, graph_payload T>
class id_table {
 public:
  struct entry : Links {
    Id id;  // Of nothing if the slot is free.
  };

  id_table() = default;
  id_table(const id_table&) = default;
  id_table(id_table&& other) noexcept { swap(other); }
  id_table& operator=(id_table other) noexcept { return swap(other), *this; }
  ~id_table() = default;

  [[nodiscard]] std::size_t size() const noexcept { return size_; }

  /// Every slot's number is lower.
  [[nodiscard]] std::size_t limit() const noexcept { return entries_.size(); }

  [[nodiscard]] node_number find(Id id) const noexcept {
    const std::uint64_t guess = serial_of(id) - first_serial_;
    if (guess < entries_.size() && entries_[guess].id == id && id != Id()) [[likely]]
      return static_cast<node_number>(guess);
    const auto found = others_.find(serial_of(id));
    return found != others_.end() ? found->second : no_node;
  }

  [[nodiscard]] entry& operator[](node_number slot) noexcept { return entries_[slot]; }
  [[nodiscard]] const entry& operator[](node_number slot) const noexcept { return entries_[slot]; }
  [[nodiscard]] T& value(node_number slot) noexcept { return *values_[slot]; }
  [[nodiscard]] const T& value(node_number slot) const noexcept { return *values_[slot]; }

  /// The slots that are in use, in order of id.
  [[nodiscard]] std::vector<node_number> in_order() const {
    std::vector<node_number> slots;
    slots.reserve(size_);
    for (node_number slot = 0; slot < entries_.size(); ++slot) {
      if (entries_[slot].id != Id()) slots.push_back(slot);
    }
    const auto id_of = [this](node_number slot) { return entries_[slot].id; };
    if (!std::ranges::is_sorted(slots, {}, id_of)) std::ranges::sort(slots, {}, id_of);
    return slots;
  }

  /// If this throws, nothing has changed.
  template <class Value>
  node_number add(Id id, Value&& value) {
    if (first_free_ == no_node) {
      if (entries_.size() == no_node) throw_length_error();
      entries_.emplace_back().next_free() = no_node;
      first_free_ = static_cast<node_number>(entries_.size() - 1);
    }
    const node_number slot = first_free_;
    if (size_ == 0) first_serial_ = serial_of(id) - slot;
    const bool is_other = serial_of(id) - first_serial_ != slot;
    if (is_other && others_.size() >= others_.max_load()) others_.reserve(2 * (others_.size() + 1));
    values_.emplace(slot, std::forward<Value>(value));
    if (is_other) others_.emplace(serial_of(id), slot);
    first_free_ = entries_[slot].next_free();
    entries_[slot] = {{}, id};
    ++size_;
    return slot;
  }

  void remove(node_number slot) noexcept {
    others_.erase(serial_of(std::exchange(entries_[slot].id, Id())));
    entries_[slot].next_free() = std::exchange(first_free_, slot);
    --size_;
    values_[slot].reset();
  }

 private:
  void swap(id_table& other) noexcept {
    std::swap(entries_, other.entries_);
    std::swap(values_, other.values_);
    others_.swap(other.others_);
    std::swap(first_serial_, other.first_serial_);
    std::swap(size_, other.size_);
    std::swap(first_free_, other.first_free_);
  }

  std::vector<entry> entries_;
  stable_slots<T> values_;
  boost::unordered_flat_map<std::uint64_t, node_number> others_;
  std::uint64_t first_serial_ = 0;  // That of slot 0, for the ids that are not `others_`.
  std::size_t size_ = 0;
  node_number first_free_ = no_node;

  FIRN_DETAIL_FIELDS(values_);
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_GRAPH_ID_TABLE_H_
