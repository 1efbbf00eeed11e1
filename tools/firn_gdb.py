"""GDB pretty-printers for Firn's handles and collections. Load them with `source firn_gdb.py`.

They read memory and call nothing, so they work on core files too. A handle shows its target only
when it is the thing printed, since targets may form cycles; follow the others with `$target(h)`.
"""

from itertools import islice

import gdb
import gdb.printing

FROZEN, DEAD, MEMBER = 1, 2, 3


def read(address, size=8):
    return int.from_bytes(gdb.selected_inferior().read_memory(address, size), "little")


def at(address, of_type):
    return gdb.Value(address).cast(of_type.pointer()).dereference()


def round_up(size, alignment):
    return -(-size // alignment) * alignment


def target_of(edge):
    """The upper bits are a tag; see gc/object/handle_tag.h."""
    return int(edge["target_"]) & (1 << 48) - 1


def offset_of(edge):
    offset = int(edge["target_"]) >> 48 & 0x7FFF
    if offset < 0x4000:
        return offset
    table = gdb.parse_and_eval("(unsigned long) &'firn::detail::handle_tag::large_offsets'")
    return read(int(table) + 8 * (offset - 0x4000))


def header_size(edge):
    """Checked builds have a larger header."""
    return edge["target_"].type.target().sizeof


class Nodes:
    """Reads the nodes that hold one type of element. See leaf.h, branch.h and trie.h."""

    def __init__(self, any_edge, element, leaf_name=None):
        """Without the name of their type, leaves are taken to hold plain elements."""
        self.header = header_size(any_edge)
        self.element = element
        fields = gdb.lookup_type(leaf_name).sizeof if leaf_name else 8
        self.first = round_up(self.header + fields, element.alignof)

    def leaf(self, node):
        for index in range(read(node + self.header, 4)):
            yield at(node + self.first + index * self.element.sizeof, self.element)

    def subtree(self, node, height):
        if height == 0:
            yield from self.leaf(node)
            return
        for slot in range(read(node + self.header + 24, 1)):
            yield from self.subtree(read(node + self.header + 32 + 8 * slot), height - 1)

    def tree(self, tree):
        if target_of(tree["root_"]):
            yield from self.subtree(target_of(tree["root_"]), int(tree["packed_"]) & 127)

    def trie(self, slot):
        node, bits = slot & ~15, slot & 15
        if bits == 0:
            yield from self.leaf(node) if node else ()
            return
        owners = read(node + self.header + 24)
        for index in range(1 << bits):
            if owners >> index & 1:
                yield from self.trie(read(node + self.header + 40 + 8 * index))


def short_name(value):
    return str(value.type.strip_typedefs().unqualified()).split("<", 1)[0]


def payload(handle):
    """The target of a ref, back_ref or frozen; None if there is none."""
    of_type = handle.type.strip_typedefs().template_argument(0)
    node = target_of(handle["edge_"])
    if node == 0 or read(node) & 3 == DEAD:
        return None
    if short_name(handle) == "firn::frozen":
        return handle["value_"].dereference()
    return at(node + header_size(handle["edge_"]) + offset_of(handle["edge_"]), of_type)


class Handle:
    expanding = False

    def __init__(self, value):
        self.value = value

    def to_string(self):
        target = payload(self.value)
        if target is None:
            return f"{short_name(self.value)} (null)"
        state = read(target_of(self.value["edge_"]))
        if state & 3 == MEMBER:
            state = read(state - MEMBER)
        count = state >> 6 if state & FROZEN else state >> 6 & (1 << 31) - 1
        text = (f"{short_name(self.value)} ({'frozen' if state & FROZEN else 'mutable'}, "
                f"count {'stuck' if state >> 63 else count}) {int(target.address):#x}")
        if Handle.expanding:
            return text
        Handle.expanding = True
        try:
            return f"{text} -> {target}"
        finally:
            Handle.expanding = False


class Box:
    def __init__(self, value):
        self.value = value

    def to_string(self):
        cell = self.value["cell_"]
        if target_of(cell) == 0:
            return "firn::box of the default value"
        of_type = self.value.type.strip_typedefs().template_argument(0)
        return f"firn::box of {at(target_of(cell) + header_size(cell), of_type)}"


class Collection:
    is_map = False

    def __init__(self, value):
        self.value = value
        self.engine = value["engine_"]

    def to_string(self):
        return f"{short_name(self.value)} of {self.size()}"

    def display_hint(self):
        return "map" if self.is_map else "array"

    def children(self):
        for index, each in enumerate(self.elements()):
            if self.is_map:
                yield f"[{2 * index}]", each["first"]
                yield f"[{2 * index + 1}]", each["second"]
            else:
                yield f"[{index}]", each

    def engine_name(self):
        return self.engine.type.strip_typedefs().unqualified().tag

    def argument(self, index):
        return self.engine.type.strip_typedefs().template_argument(index)


class Vector(Collection):
    def trees(self):
        return [self.engine["parts_"][name] for name in ("body", "tail")]

    def draft(self):
        """How many elements of the body the tail hides, and how many follow it. See draft.h."""
        place = self.engine["draft_"]
        packed = int(place["packed_"]) if place.type.strip_typedefs().fields() else 0
        return packed & 0xFFFF, packed >> 16

    def size(self):
        return sum(int(tree["packed_"]) >> 8 for tree in self.trees()) - self.draft()[0]

    def elements(self):
        body, tail = self.trees()
        hidden, behind = self.draft()
        nodes = Nodes(body["root_"], self.argument(0), f"{self.engine.type.strip_typedefs().fields()[0].type.tag}::node")
        rest = nodes.tree(body)
        yield from islice(rest, (int(body["packed_"]) >> 8) - hidden - behind)
        yield from nodes.tree(tail)
        yield from islice(rest, hidden, None)


class Keyed(Collection):
    def __init__(self, value):
        super().__init__(value)
        self.is_map = self.argument(1).code != gdb.TYPE_CODE_VOID
        self.is_hashed = "sorted" not in short_name(value)

    def size(self):
        return int(self.engine["size_"]) if self.is_hashed else int(self.engine["tree_"]["packed_"]) >> 8

    def elements(self):
        entry = gdb.lookup_type(f"{self.engine_name()}::entry")
        if self.is_hashed:
            trie = self.engine["trie_"]
            root = target_of(trie["root_"]) | int(trie["root_bits_"])
            return Nodes(trie["root_"], entry, f"{self.engine_name()}::node").trie(root)
        tree = self.engine["tree_"]
        return Nodes(tree["root_"], entry, f"{self.engine_name()}::node").tree(tree)


class FlatArray(Collection):
    def size(self):
        node = target_of(self.engine["node_"])
        return node and read(node + header_size(self.engine["node_"]), 4)

    def elements(self):
        edge = self.engine["node_"]
        if target_of(edge):
            yield from Nodes(edge, self.argument(0), f"{self.engine_name()}::store").leaf(target_of(edge))


class TrailerArray(Collection):
    def size(self):
        home = self.engine["handle_"]["home"]
        return int(home["size"]) if int(home) else 0

    def elements(self):
        if self.size() == 0:
            return
        home, node, element = self.engine["handle_"]["home"], self.engine["handle_"]["node"], self.argument(0)
        kind, array = home["kind"], home["masters"]
        changed = {}
        while (up := read(int(node["up"].address))) & 1 == 0:
            slot = int(node) + int(kind["offset"])
            if node["has_value"]:
                where = read(slot) + header_size(array["array"]) if kind["boxed"] else slot
                changed.setdefault(int(node["index"]), where)
            node = gdb.Value(up).cast(node.type)
        data = int(gdb.Value(up - 1).cast(array.type)["data"])
        for index in range(self.size()):
            yield at(changed.get(index, data + index * element.sizeof), element)


class Digraph(Collection):
    """Each key, with the keys of its successors. See topology.h and radix_tree.h."""

    def __init__(self, value):
        super().__init__(value)
        self.edges = self.engine["edges_"]

    def to_string(self):
        return (f"{short_name(self.value)} of {int(self.engine['numbers_']['size_'])} nodes "
                f"and {int(self.edges['edge_count_'])} edges")

    def display_hint(self):
        return "map"

    def short_row(self, number):
        blocks, index = self.edges["blocks_"], number // 8 * 2
        header, height = header_size(blocks["root_"]), int(blocks["height_"])
        node = target_of(blocks["root_"]) if index >> 3 * height == 0 else 0
        for level in reversed(range(height)):
            node = node and read(node + header + 40 + 8 * (index >> 3 * level & 7))
        first, last = (node and read(node + header + 8 + number % 8 + i, 1) for i in (0, 1))
        return [read(node + header + 20 + 4 * i, 4) for i in range(first, last)]

    def children(self):
        slots = Vector({"engine_": self.engine["slots_"]}).elements()
        payloads = (slot["_M_payload"] for slot in slots)
        keys = {number: each["_M_payload"]["_M_value"]["first"]
                for number, each in enumerate(payloads) if each["_M_engaged"]}
        hubs = self.edges["hubs_"]["_M_elems"][0]
        pairs = Nodes(hubs["tree_"]["root_"], gdb.lookup_type("unsigned long"))
        long_rows = {}
        for pair in map(int, pairs.tree(hubs["tree_"])):
            long_rows.setdefault(pair >> 32, []).append(pair & 0xFFFFFFFF)
        for number, key in keys.items():
            row = long_rows.get(number) or self.short_row(number)
            yield f"[{2 * number}]", key
            yield f"[{2 * number + 1}]", "{" + ", ".join(str(keys[each]) for each in row) + "}"


class Target(gdb.Function):
    """$target(handle) is what a ref, back_ref or frozen points at."""

    def __init__(self):
        super().__init__("target")

    def invoke(self, handle):
        found = payload(handle)
        if found is None:
            raise gdb.GdbError("the handle is null")
        return found


def register():
    printers = gdb.printing.RegexpCollectionPrettyPrinter("firn")
    for pattern, printer in (
        ("ref|back_ref|frozen", Handle),
        ("box", Box),
        ("vector(_builder)?", Vector),
        ("((sorted_)?(map|set)|table)(_builder)?", Keyed),
        ("(digraph|dag)(_builder)?", Digraph),
        ("trailer_array", TrailerArray),
        ("trailer_array_builder", FlatArray),
    ):
        printers.add_printer(printer.__name__, f"^firn::({pattern})<.*>$", printer)
    gdb.printing.register_pretty_printer(None, printers, replace=True)
    Target()


register()
