// Typing is local: most edits of a text lie beside the one before. So the tail of a frozen text may
// stand anywhere, as a *draft* that replaces a few elements of the body:
//
//     body    a b c d e f g h          hidden = 2, behind = 3
//     tail          X Y Z              reads  a b c X Y Z f g h
//
// An edit at or near the draft copies only that, and shares the whole body. One elsewhere first
// *settles* the draft, by writing it into the body. An ordinary tail hides nothing, and has nothing
// behind it.

#ifndef FIRN_COLLECTIONS_SEQUENCE_DRAFT_H_
#define FIRN_COLLECTIONS_SEQUENCE_DRAFT_H_

#include <firn/gc/object/header.h>

#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace firn::detail {

template <class T, class... Types>
concept one_of = (std::same_as<T, Types> || ...);

/// The elements of text. For others, a draft would cost each read more than it saves. Tests
/// specialise this.
template <class T>
inline constexpr bool has_drafts =
    one_of<T, char, signed char, unsigned char, char8_t, char16_t, char32_t, wchar_t, std::byte>;

class draft_place {
 public:
  constexpr draft_place() noexcept = default;
  draft_place(std::size_t hidden, std::size_t behind) noexcept
      : packed_((behind << 16U) | hidden) {}
  draft_place(const draft_place&) = default;
  draft_place(draft_place&& other) noexcept : packed_(std::exchange(other.packed_, 0)) {}
  draft_place& operator=(const draft_place&) = default;
  ~draft_place() = default;

  [[nodiscard]] std::size_t hidden() const noexcept { return packed_ & 0xffffU; }
  [[nodiscard]] std::size_t behind() const noexcept { return packed_ >> 16U; }
  explicit operator bool() const noexcept { return packed_ != 0; }
  bool operator==(const draft_place&) const = default;

 private:
  word packed_ = 0;
};

struct no_draft {
  static constexpr std::size_t hidden() noexcept { return 0; }
  static constexpr std::size_t behind() noexcept { return 0; }
  constexpr explicit operator bool() const noexcept { return false; }
  bool operator==(const no_draft&) const = default;
};

template <class T>
using draft_for = std::conditional_t<has_drafts<T>, draft_place, no_draft>;

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_SEQUENCE_DRAFT_H_
