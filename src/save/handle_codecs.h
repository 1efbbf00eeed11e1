// Handles, boxes and smart pointers, and the classes that are registered under names.

#ifndef FIRN_SAVE_HANDLE_CODECS_H_
#define FIRN_SAVE_HANDLE_CODECS_H_

#include <firn/back_ref.h>
#include <firn/box.h>
#include <firn/freeze.h>
#include <firn/frozen.h>
#include <firn/ref.h>
#include <firn/save/record_codec.h>
#include <firn/weak.h>

#include <memory>
#include <typeinfo>

namespace firn::detail::saving {

template <class T>
const std::byte* bytes_of(const T* object) noexcept {
  return reinterpret_cast<const std::byte*>(object);
}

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
    from.charge(sizeof(header) + sizeof(T));
    if constexpr (has_default<T>) {
      node_ptr made = shell != nullptr ? node_ptr::share(shell) : node_ptr::adopt(make_shell());
      saving::read(from, how, found.content, *made.target()->template payload<T>());
      return {std::move(made)};
    } else {
      return {node_ptr::adopt(detail::object<T>::create_with(
          [&] { return saving::make<T>(from, how, found.content); }))};
    }
  }

  static const record_kind* kind() {
    constexpr auto shell = [] {
      if constexpr (has_default<T>)
        return make_shell;
      else
        return nullptr;
    }();
    static constexpr record_kind made = {.identity = &typeid(object_records),
                                         .type = describe<T>,
                                         .write = write,
                                         .load = load,
                                         .make_shell = shell,
                                         .has_identity = true,
                                         .may_cycle = true};
    return &made;
  }
};

/// Stands for a base class whose objects are all of registered classes.
struct any_class {};

template <>
struct codec<any_class, codec_kind::other> {
  static descriptor describe() { return {type_kind::record}; }
};

/// A polymorphic class is saved as itself only if it could be loaded.
template <class T>
concept saved_as_itself = !open_class<T> || convertible_for_saving<T> ||
                          (has_default<T> && codec_kind_of<T>() == codec_kind::fields);

/// Where the `Base` is in an object of a registered class.
template <class Base>
std::size_t offset_of_base(binding& whole, const std::byte* address, const plan& link) {
  for (const auto& [base, offset] : whole.base_offsets) {
    if (*base == typeid(Base)) return offset;
  }
  try {
    whole.code->throw_pointer(address);
  } catch (const Base* base) {  // NOLINT(misc-throw-by-value-catch-by-reference)
    return whole.base_offsets.emplace_back(&typeid(Base), bytes_of(base) - address).second;
  } catch (...) {  // NOLINT(bugprone-empty-catch): it is no `Base`
  }
  planner::fail_at(link, "holds a " + plain_name(*whole.code->type) + " in the file, which is no " +
                             plain_name(typeid(Base)));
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
    const record_kind* kind = nullptr;
    const std::byte* whole = bytes_of(target);
    if constexpr (std::is_polymorphic_v<T>) {
      whole = static_cast<const std::byte*>(dynamic_cast<const void*>(target));
      if (!saved_as_itself<T> || !is_exactly(*target))
        kind = out.class_of(typeid(*target)).as_object;
    } else if (std::is_class_v<T> && object != nullptr && !has_type(object, typeid(T*).name())) {
      whole = object->payload<std::byte>();
      kind = out.class_of(object).as_object;
    }
    if constexpr (saved_as_itself<T>) {
      if (kind == nullptr) kind = object_records<T>::kind();
    }
    out.link({kind, object, whole, object != nullptr ? 0 : reinterpret_cast<word>(whole)}, true);
  }

  static ref<T> read_link(loader& from, const plan& how, cursor& in, bool can_wait) {
    if (!in.flag()) return nullptr;
    const auto [result, whole] = from.object(how, in.link(), can_wait);
    header* object = result.node.target();
    std::size_t offset = 0;
    if constexpr (std::is_class_v<T>) {
      if (whole.code != nullptr && *whole.code->type != typeid(T)) {
        offset = offset_of_base<T>(whole, object->payload<std::byte>(), how);
        note_seen_as_base<T>(object);
      }
    }
    retain(object);
    return adopt<ref<T>>(handle_tag::aim(object, object->payload<std::byte>() + offset));
  }
};

template <class T>
struct codec<ref<T>, codec_kind::other> : handle_codec<T> {
  static void write(writer& out, const ref<T>& handle) {
    codec::write_link(out, access::edge_of(handle).target(), handle.get());
  }
  static ref<T> make(loader& from, const plan& how, cursor& in) {
    return codec::read_link(from, how, in, true);
  }
};

template <class T>
struct codec<back_ref<T>, codec_kind::other> : handle_codec<T> {
  static void write(writer& out, const back_ref<T>& handle) {
    codec::write_link(out, access::edge_of(handle).target(), handle.get());
  }
  static back_ref<T> make(loader& from, const plan& how, cursor& in) {
    return codec::read_link(from, how, in, true);
  }
};

/// One that points at a member is saved as an object with a copy of that member.
template <class T>
struct codec<frozen<T>, codec_kind::other> : handle_codec<T> {
  static void write(writer& out, const frozen<T>& handle) {
    const auto& edge = access::edge_of(handle);
    header* object = edge.target();
    const bool is_member =
        handle_tag::of(edge.slot()) != 0 &&
        (handle.get() != object->template payload<T>() || !has_type(object, typeid(T*).name()));
    codec::write_link(out, is_member ? nullptr : object, handle.get());
  }
  static frozen<T> make(loader& from, const plan& how, cursor& in) {
    ref<T> target = codec::read_link(from, how, in, false);
    loader::expect_frozen(access::edge_of(target).target());
    return freeze(std::move(target));
  }
};

template <class T>
struct weak_converter {
  static frozen<T> to(const weak<T>& handle) noexcept { return handle.lock(); }
  static weak<T> from(const frozen<T>& handle) { return handle; }
};

template <class T>
struct codec<weak<T>, codec_kind::other> : converting<weak<T>, weak_converter<T>> {};

template <class T>
struct codec<box<T>, codec_kind::other> {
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

  static box<T> make(loader& from, const plan& how, cursor& in) {
    if (!in.flag()) planner::fail_at(how, "is null in the file, which a box cannot be");
    const node_ptr& cell = from.object(how, in.link(), false).result.node;
    loader::expect_frozen(cell.target());
    return access::construct<box<T>>(from_engine{}, cell);
  }
};

template <class T>
struct class_functions {
  static void write(writer& out, const std::byte* whole) {
    saving::write(out, *reinterpret_cast<const T*>(whole));
  }
  static std::byte* read_new(loader& from, const plan& how, cursor& in) {
    from.charge(sizeof(T));
    if constexpr (has_default<T>) {
      std::unique_ptr<T> made(new T(default_of<T>()));
      saving::read(from, how, in, *made);
      return reinterpret_cast<std::byte*>(made.release());
    } else {
      return reinterpret_cast<std::byte*>(new T(saving::make<T>(from, how, in)));
    }
  }
  static void destroy(const std::byte* whole) noexcept {
    std::default_delete<const T>()(reinterpret_cast<const T*>(whole));
  }
  static void throw_pointer(const std::byte* whole) {
    throw reinterpret_cast<const T*>(whole);  // NOLINT(misc-throw-by-value-catch-by-reference)
  }

  static const class_code& code() {
    static const class_code made = {&typeid(T),   typeid(T*).name(), object_records<T>::kind(),
                                    write,        read_new,          destroy,
                                    throw_pointer};
    return made;
  }
};

/// What a smart pointer may point at.
template <class T>
struct pointee_codec {
  static descriptor describe() {
    if constexpr (open_class<T>) {
      return {type_kind::derived};
    } else {
      return {type_kind::optional, 0, {}, {part_of<T>()}};
    }
  }

  static void write_pointee(writer& out, const T* target) {
    if (target == nullptr) return out.byte(0);
    if constexpr (open_class<T>) {
      const class_code& code = out.class_of(typeid(*target));
      out.varint(std::uint64_t{out.index_of(code.as_object->type)} + 1);
      code.write(out, static_cast<const std::byte*>(dynamic_cast<const void*>(target)));
    } else {
      out.byte(1);
      saving::write(out, *target);
    }
  }

  static std::unique_ptr<T> make_pointee(loader& from, const plan& how, cursor& in) {
    if constexpr (open_class<T>) {
      const std::uint64_t type = in.varint();
      if (type == 0) return nullptr;
      binding& named = from.class_at(from.types().checked(type - 1));
      std::unique_ptr<std::byte, decltype(named.code->destroy)> whole(
          named.code->read_new(from, *named.how, in), named.code->destroy);
      const std::size_t offset = offset_of_base<T>(named, whole.get(), how);
      return std::unique_ptr<T>(reinterpret_cast<T*>(whole.release() + offset));
    } else {
      if (!in.flag()) return nullptr;
      return std::unique_ptr<T>(
          reinterpret_cast<T*>(class_functions<T>::read_new(from, how.part(), in)));
    }
  }
};

template <class T>
struct codec<std::unique_ptr<T>, codec_kind::other> : pointee_codec<std::remove_cv_t<T>> {
  static void write(writer& out, const std::unique_ptr<T>& pointer) {
    codec::write_pointee(out, pointer.get());
  }
  static std::unique_ptr<T> make(loader& from, const plan& how, cursor& in) {
    return codec::make_pointee(from, how, in);
  }
};

/// For a `T` that is shared, but is not simply an object of Firn's. `Rules` has:
///
///     using image;                      what the record has
///     static word identity(const T&);   0 for a default value, which needs no record
///     static void write(writer&, const T&);
///     static T make(loader&, const plan&, cursor&);
template <class T, class Rules>
struct shared_codec {
  static descriptor describe() {
    return {type_kind::object, 0, {}, {part_of<typename Rules::image>()}, kind()};
  }

  static item item_for(const T& lasting) noexcept {
    return {kind(), nullptr, bytes_of(std::addressof(lasting)), Rules::identity(lasting)};
  }

  static void write(writer& out, const T& value) {
    out.byte(Rules::identity(value) != 0 ? 1 : 0);
    if (Rules::identity(value) != 0) out.link(item_for(out.keep(value)));
  }

  static T make(loader& from, const plan& how, cursor& in) {
    if (!in.flag()) return T();
    return from.object(how, in.link(), false)
        .result.node.target()
        ->template payload<proxy>()
        ->get();
  }

 private:
  /// Not an aggregate, so that Firn does not look inside.
  class proxy {
   public:
    explicit proxy(T value) noexcept : value_(std::move(value)) {}
    [[nodiscard]] const T& get() const noexcept { return value_; }

   private:
    T value_;
  };

  static record_form write_record(writer& out, const item& subject) {
    Rules::write(out, *reinterpret_cast<const T*>(subject.subject));
    return record_form::value;
  }

  static loaded load_record(loader& from, const plan& how, record& found, header* /*shell*/) {
    from.charge(2 * sizeof(header) + sizeof(T));
    return {node_ptr::adopt(create_frozen<proxy>(Rules::make(from, how, found.content)))};
  }

  static const record_kind* kind() noexcept {
    static constexpr record_kind made = {.identity = &typeid(proxy),
                                         .type = saving::describe<typename Rules::image>,
                                         .write = write_record,
                                         .load = load_record,
                                         .has_identity = is_instance<T, std::shared_ptr>,
                                         .is_proxy = true};
    return &made;
  }
};

template <class T>
struct shared_pointer_rules {
  using pointee = std::remove_cv_t<T>;
  using image = std::unique_ptr<pointee>;

  static word identity(const std::shared_ptr<T>& pointer) noexcept {
    return reinterpret_cast<word>(pointer.get());
  }
  static void write(writer& out, const std::shared_ptr<T>& pointer) {
    pointee_codec<pointee>::write_pointee(out, pointer.get());
  }
  static std::shared_ptr<T> make(loader& from, const plan& how, cursor& in) {
    image made = pointee_codec<pointee>::make_pointee(from, how, in);
    if constexpr (!std::is_abstract_v<pointee>) {
      if (made) freeze_inside(*made);
    }
    return made;
  }
};

template <class T>
struct codec<std::shared_ptr<T>, codec_kind::other>
    : shared_codec<std::shared_ptr<T>, shared_pointer_rules<T>> {};

}  // namespace firn::detail::saving

#endif  // FIRN_SAVE_HANDLE_CODECS_H_
