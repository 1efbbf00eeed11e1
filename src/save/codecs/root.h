// The record for the value that is saved as a whole.

#ifndef FIRN_SRC_SAVE_CODECS_ROOT_H_
#define FIRN_SRC_SAVE_CODECS_ROOT_H_

#include <absl/status/statusor.h>
#include <firn/src/save/codecs/graph_codecs.h>
#include <firn/src/save/codecs/value_codec.h>

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace firn::detail::saving {

// What the functions of <firn/save.h> do.
[[nodiscard]] absl::StatusOr<std::string> encode_root(const item& root);
[[nodiscard]] absl::Status save_root(const std::filesystem::path& path, const item& root);
[[nodiscard]] absl::Status decode_root(std::string_view bytes, load_limits limits, destination to);
[[nodiscard]] absl::Status load_root(const std::filesystem::path& path, load_limits limits,
                                     destination to);

template <class T>
struct root_record {
  static item item_for(const T& value) noexcept {
    return {&kind, nullptr, bytes_of(std::addressof(value)), 0};
  }

  /// `fill` takes a `destination`, and gives a status.
  static absl::StatusOr<T> loaded_by(auto fill) {
    std::optional<T> result;
    absl::Status status =
        fill(destination{&kind, reinterpret_cast<std::byte*>(std::addressof(result))});
    if (!status.ok()) return status;
    return *std::move(result);
  }

 private:
  static loaded load(loader& from, const plan& how, record& found, header* /*shell*/) {
    if (auto made = saving::make<T>(from, how, found.content))
      freeze_inside(reinterpret_cast<std::optional<T>*>(from.result())->emplace(*std::move(made)));
    return {};
  }

  static record_form write(writer& out, const item& subject) {
    saving::write(out, *reinterpret_cast<const T*>(subject.subject));
    return record_form::value;
  }

  [[FIRN_DETAIL_PER_MODULE]] static constexpr record_kind kind = {
      .identity = token_of<root_record>(),
      .type = describe<T>,
      .write = write,
      .load = load,
      .is_proxy = true};
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_ROOT_H_
