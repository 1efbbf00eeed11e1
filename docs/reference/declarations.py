"""Splits a header into its declarations, each with its `///` comment and without its body.

This is no C++ parser. It matches brackets, and relies on the headers being formatted and valid.
"""

import re
from dataclasses import dataclass, field

LITERAL_OR_COMMENT = re.compile(
    r"""^[ ]*\#(?:.*\\\n)*.*|//.*|/\*[\s\S]*?\*/|R"(\w*)\([\s\S]*?\)\1"|"(?:\\.|[^"\\])*"
      |(?<!\w)'(?:\\.|[^'\\])+'""", re.M | re.X)
OPERATOR = r"operator\s*(?:\(\)|\[\]|\"\"\s*\w+|[-+*/<=>!&|^~%]+|[\w:]+(?:<[^(]*>)?[&*]*)"
CLOSER = {"(": ")", "[": "]", "{": "}", "<": ">"}


@dataclass
class Declaration:
    kind: str  # namespace, class, enum, macro or other
    text: str
    name: str = ""
    template: str = ""
    constraints: list = field(default_factory=list)
    comment: list = field(default_factory=list)
    starts_paragraph: bool = True
    public: bool = True
    bases: list = field(default_factory=list)
    members: list = field(default_factory=list)
    # These are set when a class takes over the members of its bases.
    inherited: bool = False
    own_name: str = ""
    notes: list = field(default_factory=list)  # The comments of the bases.


def after_brackets(text, at):
    """The position after the bracket that closes the one at `at`."""
    opener = text[at]
    at += 1
    while text[at] != CLOSER[opener]:
        nests = text[at] in "([{" or text[at] == opener
        at = after_brackets(text, at) if nests else at + 1
    return at + 1


def split(text, separator):
    """Splits a list of types, or a class's head, at each separator outside all brackets."""
    parts, start, at = [], 0, 0
    while at < len(text):
        if text[at] in CLOSER:
            at = after_brackets(text, at)
        elif text.startswith("::", at):
            at += 2
        else:
            if text[at] == separator:
                parts.append(text[start:at].strip())
                start = at + 1
            at += 1
    return parts + [text[start:].strip()]


def after_constraint(text, at):
    """The end of the `requires` clause whose first term is at `at`."""
    while True:
        if expression := re.match(r"\s*requires\b", text[at:]):
            at = text.index("{", at + expression.end())
            at = after_brackets(text, at)
        else:
            at += re.match(r"\s*", text[at:]).end()
            if text[at] == "(":
                at = after_brackets(text, at)
            else:
                while word := re.match(r"(::template |[\w:])+", text[at:]):
                    at += word.end()
                    if text[at:at + 1] == "<":
                        at = after_brackets(text, at)
        more = re.match(r"\s*(&&|\|\|)", text[at:])
        if not more:
            return at
        at += more.end()


def describe(head):
    """A declaration for `head`, with its template parameters and constraints taken out."""
    text = " ".join(re.sub(r"\[\[.*?\]\]|FIRN_DETAIL_ABI", " ", head).split())
    result = Declaration("other", text)
    while text.startswith("template <"):
        end = after_brackets(text, len("template "))
        result.template, text = text[:end], text[end:].strip()
    while not text.startswith("concept ") and (clause := re.search(r"\brequires\b", text)):
        if re.match(r"(using|static_assert)\b|[^(]* = ", text) and clause.start() > 0:
            break
        end = after_constraint(text, clause.end())
        result.constraints.append(text[clause.end():end].strip())
        text = (text[:clause.start()] + text[end:]).strip()

    if named := re.match(r"(?:inline )?(namespace|enum|class|struct|union)\b(?: class)? ?"
                         r"(?:alignas\(.*?\) )?([\w:]*)", text):
        result.kind = named[1] if named[1] in ("namespace", "enum") else "class"
        result.name = named[2]
        if result.kind == "class":
            text, *bases = split(text, ":")
            result.bases = split(bases[0], ",") if bases else []
    else:
        if " ? " not in text.split(" : ")[0]:
            text = re.sub(r"(\)|noexcept) +: \w.*", r"\1", text)  # A constructor's initialisers.
        plain = re.sub(r"\b(decltype|explicit)\((?:[^()]|\([^()]*\))*\)", "", text)
        named = re.search(rf"({OPERATOR}|~?\w+)(?:\[\])?(?=\(| = |\{{|$)", plain)
        result.name = named[1] if named else ""
    result.text = text
    return result


class Header:
    def __init__(self, source):
        self.source = source
        # Both are as long as the source. `code` keeps the literals, and `bare` does not.
        self.bare = LITERAL_OR_COMMENT.sub(lambda m: self.blank(m[0], "_"), source)
        self.code = LITERAL_OR_COMMENT.sub(lambda m: self.blank(m[0], None), source)
        self.declarations = self.scope(0, len(source), True) + list(self.macros())

    @staticmethod
    def blank(text, filler):
        if text.lstrip()[0] in "#/":
            return re.sub(r".", " ", text)
        return re.sub(r".", filler, text) if filler else text

    def macros(self):
        pattern = r"((?:^///.*\n)+)#define ((FIRN_(?!DETAIL)\w+)(?:\(.*?\))?)"
        for macro in re.finditer(pattern, self.source, re.M):
            yield Declaration("macro", macro[2], macro[3], comment=self.comment_in(macro[1]))

    @staticmethod
    def comment_in(gap):
        """The last run of `///` lines, if only plain comments stand between it and the code."""
        run = re.search(r"((?:^ *///(?!<).*\n)+)(?: *//.*\n)* *\Z", gap, re.M)
        return [re.sub(r" */// ?", "", line, count=1) for line in run[1].splitlines()] if run else []

    def extent(self, start):
        """Where the head of the declaration at `start` ends, and where all of it does."""
        at = start
        while self.bare[at] != ";":
            if self.bare[at] not in "([{":
                at += 1
                continue
            opener, at = at, after_brackets(self.bare, at)
            if self.bare[opener] != "{":
                continue
            head = self.bare[start:opener]
            if re.search(r"\b(requires|concept)\b[\s\S]*\brequires\s*(\([^{]*\))?\s*$", head) and \
                    head.count("{") < len(re.findall(r"(requires|&&|\|\||=)\s+requires\b", head)):
                continue
            following = self.bare[at:].lstrip()[:1]
            if following == ";" and describe(self.code[start:opener]).kind in ("class", "enum"):
                return opener, self.bare.index(";", at) + 1
            if not following or following not in ";,{(.<>*/+-|&":
                return opener, at
        return at, at + 1

    def scope(self, at, end, public):
        found, announced = [], {}
        while word := re.compile(r"\S").search(self.bare, at, end):
            start = word.start()
            if label := re.compile(r"(public|protected|private):").match(self.bare, start):
                public, at = label[1] == "public", label.end()
                continue
            gap = self.source[at:start]
            head_end, at = self.extent(start)
            each = describe(self.code[start:head_end])
            each.public = public
            each.comment = self.comment_in(gap)
            each.starts_paragraph = "\n\n" in gap
            if trailing := re.compile(r" *///?<? (?!NOLINT|namespace)(.*)").match(self.source, at):
                each.comment = each.comment + [trailing[1]]
            has_body = self.bare[head_end] == "{"
            if each.kind == "enum" and has_body:
                each.text += " " + self.source[head_end:at - 1]
            elif each.kind in ("namespace", "class"):
                if not has_body:
                    announced[each.name] = each.template
                    continue
                if " = " in announced.get(each.name, "") and "<" not in each.text:
                    each.template = announced[each.name]  # It has the default arguments.
                body_end = after_brackets(self.bare, head_end) - 1
                each.members = self.scope(head_end + 1, body_end, not each.text.startswith("class"))
            found.append(each)
        return found
