// Smart pointers, and other values that are shared without being objects of Firn's.

#ifndef FIRN_SRC_SAVE_CODECS_POINTER_CODECS_H_
#define FIRN_SRC_SAVE_CODECS_POINTER_CODECS_H_

#include <firn/src/save/codecs/handle_codecs.h>

#include <memory>
#include <optional>

namespace firn::detail::saving {

/// An object of a registered class, outside Firn's heap.
struct derived_object {
  const class_code* code = nullptr;
  const std::byte* whole = nullptr;

  /// Null if `target` is, or after a fault.
  template <class Base>
  static derived_object around([[maybe_unused]] writer& out, [[maybe_unused]] const Base* target) {
    static_assert(has_rtti || !open_class<Base>,
                  "Firn: without RTTI, nothing tells what a smart pointer to a base class holds. "
                  "Hold a firn::frozen instead, or compile with RTTI.");
    if constexpr (has_rtti) {
      if (target == nullptr) return {};
      const derived_object found = {
          out.class_of(dynamic_type(*target)),
          static_cast<const std::byte*>(dynamic_cast<const void*>(target))};
      if (require_base<Base>(out, found.code, found.whole)) return found;
    }
    return {};
  }

  void write(writer& out) const {
    if (whole == nullptr) return out.byte(0);
    out.varint(std::uint64_t{out.index_of(code->saved->as_object->type)} + 1);
    code->saved->write(out, whole);
  }
};

template <>
struct codec<derived_object, shape::record> {
  static descriptor describe() { return {type_kind::derived}; }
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
    if constexpr (open_class<T>) {
      derived_object::around(out, target).write(out);
    } else {
      out.byte(target != nullptr ? 1 : 0);
      if (target != nullptr) saving::write(out, *target);
    }
  }

  static std::unique_ptr<T> make_pointee(loader& from, const plan& how, cursor& in) {
    if constexpr (open_class<T>) {
      binding* named = from.read_class(in);
      if (named == nullptr) return nullptr;
      std::unique_ptr<std::byte, decltype(named->code->saved->destroy)> whole(
          named->code->saved->read_new(from, *named->how, in), named->code->saved->destroy);
      const auto offset = whole ? offset_of_base<T>(from, *named, whole.get(), how) : std::nullopt;
      return std::unique_ptr<T>(offset ? reinterpret_cast<T*>(whole.release() + *offset) : nullptr);
    } else {
      if (!in.flag(from)) return nullptr;
      return std::unique_ptr<T>(
          reinterpret_cast<T*>(class_functions<T>::read_new(from, how.part(), in)));
    }
  }
};

template <class T>
struct codec<std::unique_ptr<T>, shape::optional> : pointee_codec<std::remove_cv_t<T>> {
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
///     static std::optional<T> make(loader&, const plan&, cursor&);
template <class T, class Rules, bool HasIdentity = false>
struct shared_codec {
  static descriptor describe() {
    return {type_kind::object, 0, {}, {part_of<typename Rules::image>()}, kind()};
  }

  static item item_for(const T& lasting) noexcept {
    return {kind(), nullptr, bytes_of(std::addressof(lasting)), Rules::identity(lasting)};
  }

  static void write(writer& out, const T& value) {
    out.byte(Rules::identity(value) != 0 ? 1 : 0);
    if (Rules::identity(value) == 0) return;
    out.note_fleeting(HasIdentity);
    out.link(item_for(out.keep(value)));
  }

  static T make(loader& from, const plan& how, cursor& in) {
    header* found = in.flag(from) ? from.object(how, in.link(from), false).node : nullptr;
    from.note_fleeting(HasIdentity && found != nullptr);
    return found != nullptr ? found->payload<proxy>()->get() : T();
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
    if (!from.charge(2 * sizeof(header) + sizeof(T))) return {};
    std::optional<T> made = Rules::make(from, how, found.content);
    if (!made) return {};
    return {node_ptr::adopt(create_frozen<proxy>(*std::move(made)))};
  }

  static constexpr record_kind make_kind() {
    return {.identity = token_of<proxy>(),
            .type = saving::describe<typename Rules::image>,
            .write = write_record,
            .load = load_record,
            .has_identity = HasIdentity,
            .is_proxy = true};
  }

  static const record_kind* kind() noexcept { return kept_kind<make_kind>(); }
};

template <class T>
struct shared_pointer_rules {
  using held = std::shared_ptr<const T>;
  using image = std::unique_ptr<T>;

  static word identity(const held& pointer) noexcept {
    return reinterpret_cast<word>(pointer.get());
  }
  static void write(writer& out, const held& pointer) {
    pointee_codec<T>::write_pointee(out, pointer.get());
  }
  static std::optional<held> make(loader& from, const plan& how, cursor& in) {
    image made = pointee_codec<T>::make_pointee(from, how, in);
    if (made) freeze_inside(*made);
    return held(std::move(made));
  }
};

/// An object has one record, whichever of its bases the pointers show.
struct shared_derived_rules {
  struct held {
    std::shared_ptr<const std::byte> whole;
    const class_code* code = nullptr;  // When it is written.
    binding* named = nullptr;          // When it is loaded.
  };
  using image = derived_object;

  static word identity(const held& object) noexcept {
    return reinterpret_cast<word>(object.whole.get());
  }
  static void write(writer& out, const held& object) {
    derived_object{object.code, object.whole.get()}.write(out);
  }
  static std::optional<held> make(loader& from, const plan& /*how*/, cursor& in) {
    binding* named = from.read_class(in);
    std::byte* whole =
        named != nullptr ? named->code->saved->read_new(from, *named->how, in) : nullptr;
    return whole != nullptr ? held{named->code->saved->share(whole), nullptr, named} : held();
  }
};

template <class T>
struct codec<std::shared_ptr<T>, shape::opaque> {
  static descriptor describe() { return records::describe(); }

  static void write(writer& out, const std::shared_ptr<T>& pointer) {
    if constexpr (open_class<pointee>) {
      const derived_object found = derived_object::around<pointee>(out, pointer.get());
      records::write(out, {{pointer, found.whole}, found.code});
    } else {
      records::write(out, pointer);
    }
  }

  static std::shared_ptr<T> make(loader& from, const plan& how, cursor& in) {
    const typename rules::held found = records::make(from, how, in);
    if constexpr (open_class<pointee>) {
      const std::byte* whole = found.whole.get();
      const auto offset =
          whole != nullptr ? offset_of_base<pointee>(from, *found.named, whole, how) : std::nullopt;
      if (!offset) return nullptr;
      return {found.whole, const_cast<T*>(reinterpret_cast<const T*>(whole + *offset))};
    } else {
      return std::const_pointer_cast<T>(found);
    }
  }

 private:
  using pointee = std::remove_cv_t<T>;
  using rules =
      std::conditional_t<open_class<pointee>, shared_derived_rules, shared_pointer_rules<pointee>>;
  using records = shared_codec<typename rules::held, rules, true>;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_POINTER_CODECS_H_
