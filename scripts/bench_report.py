#!/usr/bin/env python3
"""Usage: bench_report.py RESULTS.json... [--chart FILE.svg]

Prints the results of Google Benchmark programs as one table, and draws the rows of CHARTED.
"""

import argparse
import json
import math
from html import escape

COMMON = ("ns", "baseline", "bytes")

BOOKKEEPING = {
    "family_index", "per_family_instance_index", "repetitions", "repetition_index", "threads",
    "iterations", "real_time", "cpu_time",
}

CHARTED = (
    "objects/tree/1048575", "objects/parent_pointers/1048575",
    "vector/build/1000000", "vector/random_read/1000000", "vector/fold/1000000",
    "vector/set/1000", "map/build/1000000", "map/find/1000000", "map/iterate/1000000",
    "map/set/1000", "sorted_map/build/1000000", "sorted_map/find/1000000",
    "trailer/set/1000000", "trailer/get/1000000", "atom/read/alone", "atom/read/two_readers",
    "map_of_strings/build/1000000", "map_of_strings/get/1000000", "digraph/build/1000000",
    "digraph/reach/1000000", "digraph/version/1000000", "json/parse_a_byte/10MB",
)


def read_rows(paths):
    rows = {}
    for path in paths:
        with open(path, encoding="utf-8") as file:
            text = file.read()
        # A program whose benchmarks were all filtered out writes nothing.
        for row in json.loads(text)["benchmarks"] if text.strip() else ():
            rows[row["name"].split("/iterations")[0]] = row
    return rows


def figure(number):
    return f"{number:,.0f}" if number >= 100 else f"{number:.1f}" if number >= 10 else f"{number:.2f}"


def cells(name, row):
    if row.get("error_occurred"):
        return [name, "", "", "", "", "", row["error_message"]]
    others = [
        f"{key} {figure(value)}" for key, value in row.items()
        if isinstance(value, float) and key not in BOOKKEEPING and key not in COMMON
    ]
    return [
        name, figure(row["ns"]), row["label"], figure(row["baseline"]),
        figure(row["baseline"] / row["ns"]), figure(row["bytes"]) if "bytes" in row else "",
        ", ".join(others),
    ]


def print_table(rows):
    table = [["Workload", "ns", "Baseline", "ns", "Ratio", "Bytes", "Details"]]
    table += [cells(name, row) for name, row in rows.items()]
    widths = [max(len(line[column]) for line in table) for column in range(7)]
    for line in table:
        padded = (
            text.ljust(width) if column in (0, 2, 6) else text.rjust(width)
            for column, (text, width) in enumerate(zip(line, widths))
        )
        print("  ".join(padded).rstrip())


def draw_chart(rows, path):
    """Bars on a logarithmic scale, from a line where Firn and its baseline are level."""
    level, decade, step, top = 590, 110, 22, 50
    charted = [name for name in CHARTED if "ns" in rows.get(name, {})]
    bottom = top + step * len(charted)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="860" height="{bottom + 30}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        '<text x="10" y="22" font-size="15">Speed relative to the baseline; right is faster</text>',
    ]
    for power in (-1, 0, 1, 2):
        x = level + power * decade
        parts.append(f'<path d="M{x} {top - 8}V{bottom}" stroke="{"#ddd" if power else "#333"}"/>')
        parts.append(f'<text x="{x}" y="{bottom + 16}" text-anchor="middle">{10**power:g}x</text>')
    for index, name in enumerate(charted):
        row, y = rows[name], top + index * step
        ratio = row["baseline"] / row["ns"]
        end = level + math.log10(ratio) * decade
        parts += [
            f'<text x="10" y="{y + 11}">{escape(name)}</text>',
            f'<text x="235" y="{y + 11}" fill="#666">{escape(row["label"])}</text>',
            f'<rect x="{min(level, end):.0f}" y="{y}" width="{abs(end - level):.0f}" height="14" '
            f'fill="{"#2b7bba" if ratio >= 1 else "#d1803c"}"/>',
            f'<text x="{max(level, end) + 5:.0f}" y="{y + 11}">{figure(ratio)}x</text>',
        ]
    with open(path, "w", encoding="utf-8") as file:
        file.write("\n".join(parts) + "\n</svg>\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="+")
    parser.add_argument("--chart")
    arguments = parser.parse_args()
    rows = read_rows(arguments.results)
    print_table(rows)
    if arguments.chart:
        draw_chart(rows, arguments.chart)


if __name__ == "__main__":
    main()
