// One random update of a vector or a builder, beside the same of a `std::vector`.

#ifndef FIRN_TESTS_SUPPORT_VECTOR_PROGRAM_H_
#define FIRN_TESTS_SUPPORT_VECTOR_PROGRAM_H_

#include <firn/vector.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "support/elements.h"

namespace firn::test {

template <class Sequence>
bool matches(const Sequence& actual, const std::vector<int>& expected) {
  return is_sound(actual) &&
         std::ranges::equal(actual, expected, {}, [](const auto& x) { return int(x); });
}

/// Drawn once, so that it can be applied again after a failure.
struct vector_update {
  static constexpr unsigned kinds = 12;

  template <class Random>
  vector_update(Random& random, std::size_t size, std::size_t longest_run,
                std::size_t cursor = ~std::size_t{0})
      : kind(size == 0 ? unsigned(random() % 4) : unsigned(random() % kinds)),
        at(random() % (size + 1)),
        value(int(random() % 1000)),
        run(random() % (longest_run + 1)) {
    if (random() % 4 == 0) at = size - std::min<std::size_t>(size, random() % 3);
    if (cursor <= size && random() % 4 != 0) {  // As in typing.
      kind = size == 0 ? 2 : std::array{2U, 2U, 3U, 6U, 7U, 8U}[random() % 6];
      at = std::min(size, std::max<std::size_t>(cursor + (random() % 7), 3) - 3);
      run.resize(std::min<std::size_t>(run.size(), random() % 4));
    }
    end = std::min(size, at + (random() % (random() % 4 == 0 ? size + 1 : 4)));
    index = std::min(at, size - 1);
    std::iota(run.begin(), run.end(), value);
  }

  void to_model(std::vector<int>& v) const {
    const auto position = [&](std::size_t i) { return v.begin() + long(i); };
    switch (kind) {
      case 0:
        v.push_back(value);
        break;
      case 1:
        v.insert(v.begin(), value);
        break;
      case 2:
        v.insert(position(at), value);
        break;
      case 3:
        v.insert(position(at), run.begin(), run.end());
        break;
      case 4:
        v.pop_back();
        break;
      case 5:
        v.erase(v.begin());
        break;
      case 6:
        v[index] = value;
        break;
      case 7:
        v.erase(position(index));
        break;
      case 8:
        v.erase(position(at), position(end));
        break;
      case 9:
        v.resize(std::max(at, v.size() * 3 / 4));
        break;
      case 10:
        std::rotate(v.begin(), position(at), v.end());
        break;
      default: {
        const std::vector<int> part(position(at), position(end));
        v.insert(v.end(), part.begin(), part.end());
      }
    }
  }

  /// `Vector` may be an rvalue.
  template <class Vector>
  auto to_vector(Vector&& v) const {
    switch (kind) {
      case 0:
        return std::forward<Vector>(v).push_back(value);
      case 1:
        return std::forward<Vector>(v).push_front(value);
      case 2:
        return std::forward<Vector>(v).insert(at, value);
      case 3:
        return std::forward<Vector>(v).insert(at, run);
      case 4:
        return std::forward<Vector>(v).pop_back();
      case 5:
        return std::forward<Vector>(v).pop_front();
      case 6:
        return std::forward<Vector>(v).update(index, [&](const auto& /*old*/) { return value; });
      case 7:
        return std::forward<Vector>(v).erase(index);
      case 8:
        return std::forward<Vector>(v).erase(at, end);
      case 9:
        return std::forward<Vector>(v).take(std::max(at, v.size() * 3 / 4));
      case 10:
        return v.drop(at) + v.take(at);
      default: {
        const auto part = v.slice(at, end);
        return std::forward<Vector>(v) + part;
      }
    }
  }

  template <class T>
  void to_builder(vector_builder<T>& b) const {
    const auto position = [&](std::size_t i) { return b.cbegin() + long(i); };
    switch (kind) {
      case 0:
        b.emplace_back(value);
        break;
      case 1:
        b.push_front(value);
        break;
      case 2:
        b.insert(position(at), T(value));
        break;
      case 3:
        b.insert(position(at), run.begin(), run.end());
        break;
      case 4:
        b.pop_back();
        break;
      case 5:
        b.pop_front();
        break;
      case 6: {
        T* element = &b[index];
        T replacement(value);
        if constexpr (std::is_nothrow_move_constructible_v<T>) {
          std::destroy_at(element);
          std::construct_at(element, std::move(replacement));
        } else {
          b = b.freeze().set(index, replacement).thaw();
        }
        break;
      }
      case 7:
        b.erase(position(index));
        break;
      case 8:
        b.erase(position(at), position(end));
        break;
      case 9:
        b.resize(std::max(at, b.size() * 3 / 4), value);
        break;
      case 10:
        b = to_vector(b.freeze()).thaw();
        break;
      default:
        b.append(b.freeze().slice(at, end));
    }
  }

  unsigned kind;
  std::size_t at;
  std::size_t end = 0;
  std::size_t index = 0;
  int value;
  std::vector<int> run;
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_VECTOR_PROGRAM_H_
