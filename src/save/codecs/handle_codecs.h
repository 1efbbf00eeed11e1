// Handles and boxes, and the classes that are registered under names.

#ifndef FIRN_SRC_SAVE_CODECS_HANDLE_CODECS_H_
#define FIRN_SRC_SAVE_CODECS_HANDLE_CODECS_H_

#include <firn/back_ref.h>
#include <firn/box.h>
#include <firn/freeze.h>
#include <firn/frozen.h>
#include <firn/ref.h>
#include <firn/src/save/codecs/record_codec.h>
#include <firn/weak.h>

#include <memory>
#include <optional>

namespace firn::detail::saving {

/// The records of objects whose type is exactly `T`.
template <class T>
struct object_records {
  static record_form write(writer& out, const item& subject) {
    saving::write(out, *reinterpret_cast<const T*>(subject.subject));
    return record_form::value;
  }

  static header* make_shell() {
    return detail::object<T>::create_with([] { return default_of<T>(); });
  }

  static loaded load(loader& from, const plan& how, record& found, header* shell) {
    if (!from.charge(sizeof(header) + sizeof(T))) return {};
    if constexpr (has_default<T>) {
      node_ptr made = shell != nullptr ? node_ptr::share(shell) : node_ptr::adopt(make_shell());
      saving::read(from, how, found.content, *made.target()->template payload<T>());
      return {std::move(made)};
    } else {
      std::optional<T> made = saving::make<T>(from, how, found.content);
      if (!made) return {};
      return {node_ptr::adopt(detail::object<T>::create_with([&] { return *std::move(made); }))};
    }
  }

  static constexpr record_kind make_kind() {
    constexpr auto shell = [] {
      if constexpr (has_default<T>)
        return make_shell;
      else
        return nullptr;
    }();
    return {.identity = token_of<object_records>(),
            .type = describe<T>,
            .write = write,
            .load = load,
            .make_shell = shell,
            .has_identity = true,
            .may_cycle = true};
  }

  static const record_kind* kind() noexcept { return kept_kind<make_kind>(); }
};

/// Stands for a base class whose objects are all of registered classes.
struct any_class {};

template <>
struct codec<any_class, shape::record> {
  static descriptor describe() { return {type_kind::record}; }
};

/// A polymorphic class is saved as itself only if it could be loaded.
template <class T>
concept saved_as_itself = !open_class<T> || convertible_for_saving<T> ||
                          (has_default<T> && shaped<T, shape::record>) || described_image<T>;

/// Where the `Base` is in an object of a registered class, which is remembered. Empty after a
/// fault.
template <class Base>
std::optional<std::size_t> offset_of_base(loader& from, binding& named, const std::byte* whole,
                                          const plan& link) {
  for (const auto& [base, offset] : named.base_offsets) {
    if (base == token_of<Base>()) return offset;
  }
  if (const std::byte* base = find_base<Base>(*named.code, whole))
    return named.base_offsets.emplace_back(token_of<Base>(), base - whole).second;
  return from.refuse(link, "holds a " + plain_name(named.code->type) +
                               " in the file, which is no " + plain_name(token_of<Base>()) +
                               (named.code->throw_pointer != nullptr ? "" : " by its FIRN_CLASS"));
}

/// Notes a fault unless loading would find the `Base` again. `code` is null after one.
template <class Base>
bool require_base(writer& out, const class_code* code, const std::byte* whole) {
  if (code == nullptr) return false;
  if (code->throw_pointer == nullptr && code->named_base(whole, token_of<Base>()) == nullptr)
    out.stop_for_base(*code, token_of<Base>());
  return out.ok();
}

/// What `ref`, `back_ref` and `frozen` share.
template <class T>
struct handle_codec {
  static descriptor describe() {
    if constexpr (saved_as_itself<T>) {
      return {type_kind::object, 0, {}, {part_of<T>()}, object_records<T>::kind(),
              std::is_class_v<T>};
    } else {
      return {type_kind::object, 0, {}, {part_of<any_class>()}, nullptr, true};
    }
  }

  /// `object` is null if `target` is only a member of one.
  static void write_link(writer& out, header* object, const T* target) {
    out.byte(target != nullptr ? 1 : 0);
    if (target == nullptr) return;
    out.note_fleeting(object == nullptr);
    const std::byte* whole = bytes_of(target);
    const record_kind* kind = nullptr;
    if constexpr (saved_as_itself<T>) kind = object_records<T>::kind();
    if constexpr (std::is_class_v<T>) {
      if (kind == nullptr || !is_whole(object, *target)) {
        const class_code* code = class_of(out, object, *target, whole);
        if (!require_base<T>(out, code, whole)) return;
        kind = code->saved->as_object;
      }
    }
    out.link({kind, object, whole, object != nullptr ? 0 : reinterpret_cast<word>(whole)}, true);
  }

  static ref<T> read_link(loader& from, const plan& how, cursor& in, bool can_wait) {
    if (!in.flag(from)) return nullptr;
    const loader::found_object found = from.object(how, in.link(from), can_wait);
    if (found.node == nullptr) return nullptr;
    const std::byte* address = found.node->payload<std::byte>();
    if constexpr (std::is_class_v<T>) {
      if (found.how->code != nullptr && found.how->code->type != token_of<T>()) {
        const std::optional<std::size_t> offset = offset_of_base<T>(from, *found.how, address, how);
        if (!offset) return nullptr;
        address += *offset;
        note_seen_as_base<T>(found.node);
      }
    }
    retain(found.node);
    return adopt<ref<T>>(handle_tag::aim(found.node, address));
  }

 private:
  /// False if `target` is a base of something else.
  static bool is_whole(const header* object, const T& target) noexcept {
    if (object == nullptr || (std::is_polymorphic_v<T> && has_rtti)) return is_exactly(target);
    return has_type(object, token_of<T>().name());
  }

  /// Also finds the `whole` that `target` is a base of. Null after a fault.
  static const class_code* class_of(writer& out, [[maybe_unused]] header* object,
                                    [[maybe_unused]] const T& target, const std::byte*& whole) {
    if constexpr (std::is_polymorphic_v<T> && has_rtti) {
      whole = static_cast<const std::byte*>(dynamic_cast<const void*>(std::addressof(target)));
      return out.class_of(dynamic_type(target));
    } else if (object != nullptr) {
      whole = object->payload<std::byte>();
      return out.class_of(object);
    } else {
      out.stop(absl::FailedPreconditionError(
          "has a handle to a base of a member, whose class cannot be told without RTTI"));
      return nullptr;
    }
  }
};

template <class T>
struct codec<ref<T>, shape::handle> : handle_codec<T> {
  static void write(writer& out, const ref<T>& handle) {
    codec::write_link(out, access::edge_of(handle).target(), handle.get());
  }
  static ref<T> make(loader& from, const plan& how, cursor& in) {
    return codec::read_link(from, how, in, true);
  }
};

template <class T>
struct codec<back_ref<T>, shape::handle> : handle_codec<T> {
  static void write(writer& out, const back_ref<T>& handle) {
    codec::write_link(out, access::edge_of(handle).target(), handle.get());
  }
  static back_ref<T> make(loader& from, const plan& how, cursor& in) {
    return codec::read_link(from, how, in, true);
  }
};

/// One that points at a member is saved as an object with a copy of that member.
template <class T>
struct codec<frozen<T>, shape::handle> : handle_codec<T> {
  static void write(writer& out, const frozen<T>& handle) {
    const auto& edge = access::edge_of(handle);
    header* object = edge.target();
    const bool is_member =
        handle_tag::of(edge.slot()) != 0 &&
        (handle.get() != object->template payload<T>() || !has_type(object, token_of<T>().name()));
    codec::write_link(out, is_member ? nullptr : object, handle.get());
  }
  static frozen<T> make(loader& from, const plan& how, cursor& in) {
    ref<T> target = codec::read_link(from, how, in, false);
    if (!from.expect_frozen(access::edge_of(target).target())) return nullptr;
    return freeze(std::move(target));
  }
};

template <class T>
struct codec<weak<T>, shape::opaque> {
  static descriptor describe() { return codec<frozen<T>>::describe(); }

  static void write(writer& out, const weak<T>& handle) {
    frozen<T> target = handle.lock();
    out.note_fleeting(target != nullptr);
    write_image(out, std::move(target));
  }
  static weak<T> make(loader& from, const plan& how, cursor& in) {
    const frozen<T> target = codec<frozen<T>>::make(from, how, in);
    if (target) from.note_weak();
    return target;
  }
};

template <class T>
struct codec<box<T>, shape::box> {
  static descriptor describe() {
    return {type_kind::object, 0, {}, {part_of<T>()}, object_records<T>::kind()};
  }

  static void write(writer& out, const box<T>& held) {
    // One that has its default value has no object, but the default may have changed by the next
    // load.
    const std::byte* value = bytes_of(std::addressof(*held));
    header* cell = access::counted_node(held);
    out.byte(1);
    out.link({object_records<T>::kind(), cell, value,
              cell != nullptr ? 0 : reinterpret_cast<word>(value)});
  }

  static std::optional<box<T>> make(loader& from, const plan& how, cursor& in) {
    if (!in.flag(from)) return from.refuse(how, "is null in the file, which a box cannot be");
    header* cell = from.object(how, in.link(from), false).node;
    if (!from.expect_frozen(cell)) return std::nullopt;
    return access::construct<box<T>>(from_engine{}, node_ptr::share(cell));
  }
};

template <class T>
struct class_functions {
  static void write(writer& out, const std::byte* whole) {
    saving::write(out, object_at<T>(whole));
  }

  /// Null after a fault.
  static std::byte* read_new(loader& from, const plan& how, cursor& in) {
    if (!from.charge(sizeof(T))) return nullptr;
    std::unique_ptr<T> made;
    if constexpr (has_default<T>) {
      made.reset(new T(default_of<T>()));
      saving::read(from, how, in, *made);
    } else if (std::optional<T> converted = saving::make<T>(from, how, in)) {
      made = std::make_unique<T>(*std::move(converted));
    }
    return from.ok() ? reinterpret_cast<std::byte*>(made.release()) : nullptr;
  }

  static void destroy(const std::byte* whole) noexcept {
    std::default_delete<const T>()(std::addressof(object_at<T>(whole)));
  }

  static std::shared_ptr<const std::byte> share(std::byte* whole) {
    const std::shared_ptr<T> owner(reinterpret_cast<T*>(whole));
    freeze_inside(*owner);
    return {owner, whole};
  }
};

}  // namespace firn::detail::saving

namespace firn::detail {

template <class T>
[[FIRN_DETAIL_PER_MODULE]] void serve(class_code& code, service_tag<service::saving> /*feature*/,
                                      firn_detail_tag<T> /*type*/) {
  using all = saving::class_functions<T>;
  static const saving::saved_code own = {saving::object_records<T>::kind(), all::write,
                                         all::read_new, all::destroy, all::share};
  code.saved = &own;
}

}  // namespace firn::detail

#endif  // FIRN_SRC_SAVE_CODECS_HANDLE_CODECS_H_
