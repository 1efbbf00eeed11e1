// A `value` is a choice. Its arrays, objects, links and long texts are objects, so that they are
// shared. Only the target of a link may be written later than what holds it, so a loaded value can
// have no cycle but through links.

#include <firn/src/save/codecs/collection_codecs.h>
#include <firn/src/save/codecs/handle_codecs.h>
#include <firn/src/save/codecs/value_codec.h>

#include <cmath>

namespace firn::detail::saving {

namespace {

using tag = value_access::tag;

/// The positions are part of the format.
enum alternative : std::uint8_t {
  is_null,
  is_boolean,
  is_integer,
  is_unsigned,
  is_real,
  is_text,
  is_shared_text,
  is_array,
  is_object,
  is_ref,
  is_digits
};

void write_value(writer& out, const value& self, bool can_wait);
std::optional<value> read_value(loader& from, const plan& how, cursor& in, bool can_wait);

}  // namespace

// Only for their descriptors.
struct text_object {};
template <class Box>
struct box_object {};

template <>
struct codec<array_box, shape::opaque> {
  static descriptor describe() { return codec<vector_builder<value>>::describe(); }
  static void write(writer& out, const array_box& self) { saving::write(out, self.elements); }
  static void read(loader& from, const plan& how, cursor& in, array_box& self) {
    saving::read(from, how, in, self.elements);
  }
};

template <>
struct codec<object_box, shape::opaque> {
  static descriptor describe() { return codec<sorted_map_builder<std::string, value>>::describe(); }
  static void write(writer& out, const object_box& self) { saving::write(out, self.members); }
  static void read(loader& from, const plan& how, cursor& in, object_box& self) {
    saving::read(from, how, in, self.members);
  }
};

template <>
struct codec<link_box, shape::opaque> {
  static descriptor describe() {
    return {type_kind::record, 0, "link", {part_of<value>("source"), part_of<value>("target")}};
  }

  static void write(writer& out, const link_box& self) {
    write_value(out, self.source, false);
    write_value(out, self.target, true);
  }

  static void read(loader& from, const plan& how, cursor& in, link_box& self) {
    if (!how.is_in_order) return void(from.damaged("a link is malformed"));
    std::optional<value> source = read_value(from, how.part(0), in, false);
    std::optional<value> target = read_value(from, how.part(1), in, true);
    if (!source || !target || value_access::tag_of(*source) != tag::object)
      return void(from.damaged("a link is malformed"));
    self.source = *std::move(source);
    self.target = *std::move(target);
  }
};

template <class Box>
struct codec<box_object<Box>, shape::record> {
  static descriptor describe() {
    return {type_kind::object, 0, {}, {part_of<Box>()}, object_records<Box>::kind()};
  }
};

template <>
struct codec<text_object, shape::record> {
  static record_form write_text(writer& out, const item& subject) {
    out.text({leaf<char>::of(subject.node).data(), leaf_size(subject.node)});
    return record_form::value;
  }

  static loaded load_text(loader& from, const plan& /*how*/, record& found, header* /*shell*/) {
    const std::string_view text = found.content.text(from);
    if (!from.charge(32 + text.size())) return {};
    const value made = text;
    if (value_access::tag_of(made) != tag::long_string)
      return from.damaged("a shared text is short"), loaded();
    return {node_ptr::share(value_access::node(made))};
  }

  [[FIRN_DETAIL_PER_MODULE]] static constexpr record_kind kind = {
      token_of<text_object>(), saving::describe<std::string>, write_text, load_text};

  static descriptor describe() {
    return {type_kind::object, 0, {}, {part_of<std::string>()}, &kind};
  }
};

namespace {

void write_value(writer& out, const value& self, bool can_wait) {
  const auto link_to = [&](alternative which, const record_kind* kind) {
    header* node = value_access::node(self);
    out.byte(which);
    out.byte(1);
    out.link({kind, node, node->payload<std::byte>(), 0}, can_wait && which != is_shared_text);
  };
  const std::uint64_t bits = value_access::bits(self);
  switch (value_access::tag_of(self)) {
    case tag::null:
      return out.byte(is_null), out.byte(0);
    case tag::boolean:
      return out.byte(is_boolean), out.byte(bits != 0 ? 1 : 0);
    case tag::integer:
      return out.byte(is_integer), out.varint(zigzag(static_cast<std::int64_t>(bits)));
    case tag::unsigned_integer:
      return out.byte(is_unsigned), out.varint(bits);
    case tag::real:
      return out.byte(is_real), out.fixed(bits, 8);
    case tag::short_string:
      return out.byte(is_text), out.text(self.text());
    case tag::long_string:
      return link_to(is_shared_text, &codec<text_object>::kind);
    case tag::long_integer:
      return out.byte(is_digits), out.text(value_access::characters(self));
    case tag::array:
      return link_to(is_array, object_records<array_box>::kind());
    case tag::object:
      return link_to(is_object, object_records<object_box>::kind());
    case tag::link:
      return link_to(is_ref, object_records<link_box>::kind());
  }
}

std::optional<value> read_value(loader& from, const plan& how, cursor& in, bool can_wait) {
  const plan::step* chosen = read_choice(from, how, in);
  if (chosen == nullptr) return std::nullopt;
  const plan& held = *chosen->into;
  const auto linked = [&](tag kind, bool may_wait) -> std::optional<value> {
    if (!in.flag(from)) return from.damaged("a value is a null object");
    header* node = from.object(held, in.link(from), may_wait).node;
    if (node == nullptr) return std::nullopt;
    return value_access::adopt(kind, node_ptr::share(node).take());
  };
  switch (chosen->part) {
    case is_null:
      return from.skip(held.type, in), value();
    case is_boolean:
      return value(in.flag(from));
    case is_integer:
      return value(codec<std::int64_t>::make(from, held, in));
    case is_unsigned:
      return value(codec<std::uint64_t>::make(from, held, in));
    case is_real:
      if (const double number = codec<double>::make(from, held, in); std::isfinite(number))
        return value(number);
      return from.damaged("a value is not finite");
    case is_text:
      if (const std::string_view text = in.text(from); from.charge(text.size())) return value(text);
      return std::nullopt;
    case is_digits:
      if (const auto digits = saving::make<std::string>(from, held, in)) {
        if (auto number = value_access::long_integer(*digits)) return *std::move(number);
      }
      return from.damaged("a long integer is malformed");
    case is_shared_text:
      return linked(tag::long_string, false);
    case is_array:
      return linked(tag::array, can_wait);
    case is_object:
      return linked(tag::object, can_wait);
    default:
      if (can_wait) return from.damaged("a link leads to a link");
      return linked(tag::link, false);
  }
}

}  // namespace

descriptor codec<value>::describe() {
  return {
      type_kind::choice,
      0,
      "value",
      {part_of<std::monostate>("null"), part_of<bool>("boolean"), part_of<std::int64_t>("integer"),
       part_of<std::uint64_t>("unsigned"), part_of<double>("real"), part_of<std::string>("text"),
       part_of<text_object>("shared text"), part_of<box_object<array_box>>("array"),
       part_of<box_object<object_box>>("object"), part_of<box_object<link_box>>("link"),
       part_of<std::string>("digits")}};
}

void codec<value>::write(writer& out, const value& self) { write_value(out, self, false); }

std::optional<value> codec<value>::make(loader& from, const plan& how, cursor& in) {
  return read_value(from, how, in, false);
}

}  // namespace firn::detail::saving
