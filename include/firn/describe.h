/// \file
/// All the ways to describe a type: `FIRN_CLASS`; from <firn/traits.h>, `FIRN_FIELDS`,
/// `FIRN_DESCRIBE`, `describe` and `hash_by_fields`; and `FIRN_ENUM`.

#ifndef FIRN_DESCRIBE_H_
#define FIRN_DESCRIBE_H_

#include <firn/enum.h>    // IWYU pragma: export
#include <firn/fields.h>  // IWYU pragma: export

/// Gives a derived class a name, so that `changes`, conversions to and from a `value`, configs and
/// saving see all of an object that is held through one of its bases. Write it after the class,
/// outside any function. It serves the features whose headers that file includes, before it or
/// after. If a class has several names, each is read, and the first is written.
///
/// Without exceptions, follow the class with each base that it is held through:
/// `FIRN_CLASS("circle", circle, shape)`.
#define FIRN_CLASS(name, ...) FIRN_DETAIL_CLASS(false, name, __VA_ARGS__)

#define FIRN_DETAIL_CLASS(...)                                                   \
  FIRN_DETAIL_BEGIN_COUNTING FIRN_DETAIL_COUNTED_CLASS(__COUNTER__, __VA_ARGS__) \
      FIRN_DETAIL_END_COUNTING
#define FIRN_DETAIL_COUNTED_CLASS(number, ...) FIRN_DETAIL_CLASS_AT(number, __VA_ARGS__)
#define FIRN_DETAIL_CLASS_AT(number, for_files, name, ...)             \
  static const ::firn::detail::class_registration firn_class_##number( \
      ::firn::detail::named_class<for_files, __VA_ARGS__>(name, [] {}))

#endif  // FIRN_DESCRIBE_H_
