// `value`. Its functions are compiled once, in value_codec.cpp.

#ifndef FIRN_SRC_SAVE_CODECS_VALUE_CODEC_H_
#define FIRN_SRC_SAVE_CODECS_VALUE_CODEC_H_

#include <firn/src/save/codecs/codec.h>
#include <firn/value.h>

namespace firn::detail::saving {

template <>
struct codec<value, shape::value> {
  static descriptor describe();
  static void write(writer& out, const value& self);
  static std::optional<value> make(loader& from, const plan& how, cursor& in);
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_VALUE_CODEC_H_
