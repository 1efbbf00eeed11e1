// Finds or makes the entry in a file's schema for each C++ type.

#ifndef FIRN_SRC_SAVE_WRITE_TYPE_TABLE_H_
#define FIRN_SRC_SAVE_WRITE_TYPE_TABLE_H_

#include <firn/src/save/format/descriptor.h>

#include <boost/unordered/unordered_flat_map.hpp>

namespace firn::detail::saving {

class type_table {
 public:
  explicit type_table(schema& types) noexcept : types_(types), old_size_(types.size()) {}

  type_index index_of(describer type) {
    const auto found = asked_.find(type);
    return found != asked_.end() ? found->second : add_all(type);
  }

 private:
  /// Not by describer: each module has its own, and one value may be written by the code of two.
  using assignment = boost::unordered_flat_map<const type_label*, type_index>;

  type_index add_all(describer type);
  type_index add(describer type);
  bool is_alike(describer type, type_index index, assignment& assumed) const;

  schema& types_;
  type_index old_size_;  // Those were there before, and may serve.
  assignment known_;
  boost::unordered_flat_map<describer, type_index> asked_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_WRITE_TYPE_TABLE_H_
