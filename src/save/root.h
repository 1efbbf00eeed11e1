// The record for the value that is saved as a whole.

#ifndef FIRN_SAVE_ROOT_H_
#define FIRN_SAVE_ROOT_H_

#include <firn/save/graph_codecs.h>
#include <firn/save/value_codec.h>

#include <optional>

namespace firn::detail::saving {

template <class T>
struct root_record {
  static record_id write_all(writer& out, const T& value) {
    return out.run({&kind, nullptr, bytes_of(std::addressof(value)), 0});
  }

  static void load_all(loader& from, record_id root, std::optional<T>& result) {
    from.memo<destination>().result = &result;
    from.run(root, kind);
  }

 private:
  struct destination {
    std::optional<T>* result = nullptr;
  };

  static loaded load(loader& from, const plan& how, record& found, header* /*shell*/) {
    freeze_inside(
        from.memo<destination>().result->emplace(saving::make<T>(from, how, found.content)));
    return {};
  }

  static record_form write(writer& out, const item& subject) {
    saving::write(out, *reinterpret_cast<const T*>(subject.subject));
    return record_form::value;
  }

  static constexpr record_kind kind = {.identity = &typeid(destination),
                                       .type = describe<T>,
                                       .write = write,
                                       .load = load,
                                       .is_proxy = true};
};

}  // namespace firn::detail::saving

#endif  // FIRN_SAVE_ROOT_H_
