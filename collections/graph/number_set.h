// The nodes that a search has met, a bit for each. Pages of bits are cleared only when the search
// gets to them, so a short search of a large graph stays short.

#ifndef FIRN_COLLECTIONS_GRAPH_NUMBER_SET_H_
#define FIRN_COLLECTIONS_GRAPH_NUMBER_SET_H_

#include <firn/gc/cycles/components.h>
#include <firn/gc/object/header.h>

#include <cstddef>
#include <vector>

namespace firn::detail {

class number_set {
 public:
  [[nodiscard]] bool contains(node_number number) const noexcept {
    const std::size_t page = number / page_bits;
    return page < page_ends_.size() && page_ends_[page] != 0 &&
           (words_[word_for(number)] & bit_for(number)) != 0;
  }

  /// Returns whether it is new.
  bool insert(node_number number) {
    const std::size_t page = number / page_bits;
    if (page >= page_ends_.size() || page_ends_[page] == 0) [[unlikely]]
      add_page(page);
    word& bits = words_[word_for(number)];
    const bool is_new = (bits & bit_for(number)) == 0;
    bits |= bit_for(number);
    return is_new;
  }

 private:
  static constexpr std::size_t page_bits = 4096;

  static word bit_for(node_number number) noexcept { return word{1} << (number % 64); }

  [[nodiscard]] std::size_t word_for(node_number number) const noexcept {
    return page_ends_[number / page_bits] - 1 - (number % page_bits / 64);
  }

  [[FIRN_DETAIL_NOINLINE]] void add_page(std::size_t page) {
    if (page >= page_ends_.size()) page_ends_.resize(page + 1);
    words_.resize(words_.size() + (page_bits / 64));
    page_ends_[page] = static_cast<node_number>(words_.size());
  }

  std::vector<node_number> page_ends_;  // In `words_`; 0 for none.
  std::vector<word> words_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_GRAPH_NUMBER_SET_H_
