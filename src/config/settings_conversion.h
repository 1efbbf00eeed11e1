// What a config adds to `value_reader`: it goes on after a mistake, minds unknown keys, and lays
// the text over the defaults.

#ifndef FIRN_SRC_CONFIG_SETTINGS_CONVERSION_H_
#define FIRN_SRC_CONFIG_SETTINGS_CONVERSION_H_

#include <firn/src/config/setting_type.h>

#include <string>
#include <utility>
#include <vector>

namespace firn::detail {

class settings_conversion final : public conversion {
 public:
  explicit settings_conversion(const value& document) noexcept : conversion(document, true) {}

  bool recover() override;
  void note_unknown_keys(const value& object, const value_path& path,
                         const std::vector<std::string>& known) override;
};

/// The `Layers` of a `value_reader`.
class setting_layers {
 public:
  /// Shares what it can with `before`, if there is one.
  static value laid_over(const value& defaults, const value& given, const value* before);

  template <class T>
  static bool passes_over_null() {
    return describe_setting<T>().passes_over_null();
  }

  /// An array replaces `defaults`, and an object whose keys are positions edits them. Each goes to
  /// `read_at(position, text, earlier)`, which fills `elements`.
  template <class T, class Element>
  static bool read_list(conversion& state, const value& from, const value_path& path,
                        const T& defaults, earlier<T> old, std::vector<Element>& elements,
                        auto read_at) {
    const auto edits = as_edits(from);
    if (edits.empty() && !from.is_array()) return state.fail(path, from, "an array");
    std::vector<const Element*> before;
    // A set does not keep the order of its text.
    if constexpr (std::is_class_v<Element> && !requires { typename T::key_type; }) {
      if (old && old.text->type() == from.type()) {
        for (const Element& each : parts<T, shape::sequence>::items(*old.result))
          before.push_back(std::addressof(each));
      }
    }
    const auto was_at = [&](std::size_t position) -> earlier<Element> {
      if (position >= before.size()) return {};
      return {edits.empty() ? old.text->find(position) : old.text->find(std::to_string(position)),
              before[position]};
    };
    if (edits.empty()) {
      return std::ranges::all_of(
          match_elements(before.empty() ? value() : *old.text, from), [&](std::size_t position) {
            return read_at(elements.size(), from[elements.size()], was_at(position));
          });
    }
    for (const auto& each : parts<T, shape::sequence>::items(defaults)) elements.push_back(each);
    return std::ranges::all_of(edits, [&](const auto& edit) {
      const auto [position, given] = edit;
      return position <= elements.size()
                 ? read_at(position, *given, was_at(position))
                 : state.refuse({&path, {}, position}, "is past the end of the list");
    });
  }

 private:
  /// The members of an object whose keys are all positions, in their order. Else nothing.
  static std::vector<std::pair<std::size_t, const value*>> as_edits(const value& from);

  /// For each element of `after`, the position of the one in `before` that it most likely was.
  static std::vector<std::size_t> match_elements(const value& before, const value& after);
};

template <class T>
  requires(value_shape<T>() == shape::record && converts_both_ways<T>() && surveyed<T>.copyable &&
           std::is_copy_assignable_v<T>)
[[FIRN_DETAIL_PER_MODULE]] void serve(class_code& code, service_tag<service::settings> /*feature*/,
                                      firn_detail_tag<T> /*type*/) {
  static constexpr value_code own = {nullptr, read_object<T, setting_layers>};
  code.settings = &own;
}

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_SETTINGS_CONVERSION_H_
