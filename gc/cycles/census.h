// Compares the counts of some mutable objects with the edges among them. What is left over is held
// from outside.

#ifndef FIRN_GC_CYCLES_CENSUS_H_
#define FIRN_GC_CYCLES_CENSUS_H_

#include <firn/gc/object/header.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <span>
#include <vector>

namespace firn::detail {

/// The mutable objects that some roots reach, and how many references each has among them.
class census {
 public:
  /// Throws `frozen_error`, in the name of `operation`, if one of them is inside `edit(f)`.
  census(std::span<header* const> roots, const char* operation);

  /// An object that has other handles too, or null.
  [[nodiscard]] const header* exposed() const;

  [[nodiscard]] std::span<header* const> objects() const noexcept { return objects_; }
  [[nodiscard]] bool contains(header* object) const { return found_.contains(object); }
  [[nodiscard]] bool met_back_edge() const noexcept { return met_back_edge_; }

 private:
  std::vector<header*> objects_;
  boost::unordered_flat_map<header*, word> found_;
  bool met_back_edge_ = false;
};

}  // namespace firn::detail

#endif  // FIRN_GC_CYCLES_CENSUS_H_
