"""Rewrites each public header as the interface that a user sees, for Doxygen to read.

Doxygen cannot follow C++20 constraints, or bases that depend on template parameters. So here

1. bodies, private members and `firn::detail` are left out;
2. each class gets the public members of its bases in `firn::detail`, under its own names for their
   template parameters, and without those that its engine rules out;
3. a public alias of a class in `firn::detail`, such as `graph::node`, becomes that class;
4. a constraint becomes a sentence in the comment.
"""

import copy
import re

from declarations import Declaration, Header, split

# What the comment of a base says about itself, which is not true of the public type.
POINTER_TO_BASE = r"Users know it as `.*?`\.|The read interface of a handle.*"
INTERNAL = (r"\bfrom_engine\b|^friend (?!.*\()|^static_assert|^FIRN_(?!.*\.\.\.)|^using (?!.* = )"
            r"|firn_detail|\bdetail::\w+<.*> = ")

# What a class inherits from a standard base, by a pattern for that base.
STANDARD_MEMBERS = {
    r"view_interface": """bool empty() const; explicit operator bool() const; auto size() const;
        auto data() const; const T& front() const; const T& back() const;
        const T& operator[](std::ptrdiff_t index) const;""",
    r"std::\w+_(error|argument)": "const char* what() const noexcept;",
    r"std::(equal_to|less)<Key>": "bool operator()(const Key& a, const Key& b) const;",
}


def substitute(declaration, names):
    """Replaces each pattern in `names` in one pass, so that no replacement is replaced again."""
    pattern = re.compile("|".join(rf"((?<![\w:]){each}(?!\w))" for each in names))
    values = list(names.values())

    def apply(text):
        return pattern.sub(lambda match: values[match.lastindex - 1], text)

    declaration.text = apply(declaration.text)
    declaration.template = apply(declaration.template)
    declaration.constraints = [apply(each) for each in declaration.constraints]


def name_and_arguments(type_name):
    match = re.fullmatch(r"(?:public )?(?:firn::)?(?:detail::)?(\w+)(?:<(.*)>)?", type_name)
    return (match[1], split(match[2], ",") if match[2] else []) if match else ("", [])


def parameters_of(declaration):
    inside = declaration.template[len("template <"):-1]
    return [re.search(r"\w*$", split(each, "=")[0])[0] for each in split(inside, ",") if each]


def engine_facts(engine):
    """Which conditions on members hold for an engine, and what its member types are."""
    name, arguments = name_and_arguments(engine)
    if name == "digraph_engine":
        types = dict(zip(("key_type", "node_value", "edge_value"), arguments))
        return {"Engine::is_acyclic": arguments[-1] == "true"}, types, {}
    if name not in ("hash_engine", "sorted_engine", "table_engine"):
        raise SystemExit(f"docs: add the engine '{name}' to engine_facts() in {__file__}")
    key, mapped = arguments[0], "void" if name == "table_engine" else arguments[1]
    is_map = mapped != "void"
    conditions = {"is_map": is_map,
                  "ordered_engine<Engine>": name == "sorted_engine",
                  "hashed_engine<Engine>": name != "sorted_engine"}
    types = {"key_type": key, "mapped_type": mapped,
             "entry": f"std::pair<const {key}, {mapped}>" if is_map else key}
    return conditions, types, {"found_type": "mapped_type" if is_map else "value_type"}


def applies(member, conditions):
    """Whether a member exists under `conditions`. Those that hold are taken off it."""
    terms = [term for each in member.constraints for term in
             (each.split(" && ") if each.split(" && ")[0] in conditions else [each])]
    member.constraints = [term for term in terms if term.strip("()") not in conditions]
    return all(conditions.get(term.strip("()"), True) for term in terms)


def share_comments(members):
    """A comment also covers the overloads right under it and, if plural, its whole paragraph."""
    leader = None
    for each in members:
        if each.comment or each.starts_paragraph:
            leader = each if each.comment else None
        elif leader:
            is_constructor = re.match(rf"(constexpr |explicit )*{re.escape(each.name)}\(", each.text)
            is_plural = re.match(r"These|Those|Iterators|(Sized v|V)iews", leader.comment[0])
            if (is_plural and "(" in each.text) or (each.name == leader.name and not is_constructor):
                each.comment = leader.comment


class Library:
    def __init__(self, root):
        self.public = sorted((root / "include/firn").glob("*.h"))
        self.headers = {}  # All that users reach.
        self.internal = {}  # The classes of firn::detail, by name.
        waiting = list(self.public)
        while waiting:
            path = waiting.pop(0)
            if path not in self.headers:
                header = self.headers[path] = Header(path.read_text(encoding="utf-8"))
                self.index(header.declarations, False)
                waiting += [root / name for name in re.findall(r"#include <firn/(.*/.*?)>", header.source)]

    def index(self, declarations, is_internal):
        share_comments(declarations)
        for each in declarations:
            if each.kind == "class" and is_internal:
                self.internal.setdefault(each.name, each)
            self.index(each.members, is_internal or "detail" in each.name)

    def flatten(self, original, name, arguments):
        """A copy of a class under another name, with its bases' members and its arguments."""
        result = copy.deepcopy(original)
        names = dict(zip(parameters_of(original), arguments))
        conditions, types, aliases = {}, {}, {}
        if "Engine" in names:
            conditions, types, aliases = engine_facts(names["Engine"])
        aliases |= {f"typename Engine::{member}": value for member, value in types.items()}
        for base in result.bases[:]:
            holder = Declaration("other", base)
            substitute(holder, names or {"Engine": "Engine"})
            base_name, base_arguments = name_and_arguments(holder.text)
            if base_name in self.internal:
                result.bases.remove(base)
                self.inherit(result, self.flatten(self.internal[base_name], name, base_arguments))
            for pattern, members in STANDARD_MEMBERS.items():
                for each in Header(members).declarations if re.search(pattern, base) else []:
                    each.comment = [f"Inherited from `{base.removeprefix('public ')}`."]
                    result.members.append(each)

        names.pop("Engine", None)
        if "is_map" in conditions:
            aliases[r"std::conditional_t<is_map, value_type&, const value_type&>"] = \
                "value_type&" if conditions["is_map"] else "const value_type&"
            aliases[r"reader(?=&)"] = name
        result.members = [each for each in result.members if each.public and applies(each, conditions)]
        for each in result.members:
            if not each.inherited:
                substitute(each, aliases | names | {original.name: name})
                each.name = name if each.name == original.name else each.name
        result.own_name, result.name = original.name, name
        return result

    @staticmethod
    def inherit(derived, base):
        """Puts the members of `base` that `derived` does not hide before its own."""
        own = derived.members
        brought_in = {each.name for each in own if re.match(r"using (?!.* = )", each.text)}
        hidden = {each.name for each in own if not each.text.startswith("friend")} - brought_in
        if base.own_name not in brought_in:
            hidden.add(base.name)
        else:
            hidden.discard(base.name)
            repeated = rf"{base.name}\((\) = default|std::initializer_list<)"
            own = [each for each in own if not re.match(repeated, each.text)]
        inherited = [each for each in base.members if each.name not in hidden]
        for each in inherited:
            each.inherited = True
        for each in own:  # An overload that says nothing does the same job.
            twins = [other for other in base.members if other.name == each.name != base.name]
            if not each.comment and twins and each.name in brought_in:
                each.comment = twins[0].comment
        derived.members = inherited + own
        derived.notes = derived.notes + [base.comment] + base.notes

    def expand(self, each):
        """A class with all its members; or the class that an alias stands for; or `each`."""
        alias = re.fullmatch(r"using \w+ = (.*)", each.text)
        target, arguments = name_and_arguments(alias[1]) if alias else ("", [])
        if target in self.internal and not re.search("iterator", each.name + target):
            result = self.flatten(self.internal[target], each.name, arguments)
            result.text, result.template, result.constraints = f"class {each.name}", each.template, []
            result.comment, result.notes = result.comment or each.comment, [each.comment] * bool(result.comment)
            # Only the library makes these.
            result.members = [m for m in result.members if m.name != each.name or "()" in m.text]
            return result
        return self.flatten(each, each.name, []) if each.kind == "class" else each

    def render(self, declarations, aliases=None):
        """The text of the public ones."""
        aliases = dict(aliases or {})
        for each in declarations:
            alias = re.fullmatch(r"using \w+ = (?:detail::)?(\w+)<.*>", each.text)
            if alias and self.expand(each) is not each:
                aliases[rf"(?:detail::)?{alias[1]}(?:<[\w, ]*>)?"] = each.name
        texts = []
        for each in declarations:
            is_guide = re.search(rf"^(explicit )?{re.escape(each.name)}\(.*\) -> ", each.text)
            if not each.public or is_guide or re.search(INTERNAL, each.text):
                continue
            if each.kind == "namespace":
                if "detail" not in each.name and (inside := self.render(each.members)):
                    texts.append(f"namespace {each.name} {{\n{inside}}}\n")
            elif each.kind != "class" or not re.search(r"\b(std|boost)::|detail::", each.text):
                each = copy.deepcopy(self.expand(each))
                if aliases and each.kind != "class":
                    substitute(each, aliases)
                texts.append(comment_for(each) + self.code_for(each, aliases))
        return "".join(text + "\n" for text in texts)

    def code_for(self, each, aliases):
        if each.kind == "macro":
            return f"#define {each.text}\n"
        text = re.sub(r"const detail::edit_scope<T>& \w+ = \{\}", "", each.text)
        text = re.sub(r"key_arg<(\w+)>", r"\1", text).replace("typename reader::", "")
        text = re.sub(r"explicit\((?:[^()]|\([^()]*\))*\) ", "", text).replace("<Engine>", "")
        text = text.replace(" , ", ", ").replace(" )", ")")
        text = re.sub(r"^(using \w+ = ).*(\bEngine\b|detail::|_iterator<(?!const_it|it)).*",
                      r"\1unspecified", text)
        template = each.template.replace("detail::", "")
        head = (template + "\n" if template else "") + text
        if each.kind != "class":
            return head + ";\n"
        bases = " : " + ", ".join(each.bases) if each.bases else ""
        members = sorted(each.members, key=lambda member: member.name != each.name)  # Constructors first.
        return f"{head}{bases} {{\npublic:\n{self.render(members, aliases)}}};\n"

    def write(self, folder):
        for path in self.public:
            opening = re.match(r"(///.*\n)*", self.headers[path].source)[0]
            text = opening + "\n" + self.render(self.headers[path].declarations)
            (folder / path.name).write_text(text, encoding="utf-8")


def comment_for(each):
    paragraphs = ["\n".join(lines) for lines in [each.comment] + each.notes if lines]
    if each.text.endswith("= delete") and not paragraphs:
        paragraphs = ["Not allowed."]
    for constraint in each.constraints:
        if "Engine" not in constraint and "reader" not in constraint:
            paragraphs.append(f"Requires `{constraint.replace('detail::', '')}`.")
    text = re.sub(rf"\s*({POINTER_TO_BASE})", "", "\n\n".join(paragraphs))
    return "".join(f"/// {line}\n" for line in text.splitlines())
