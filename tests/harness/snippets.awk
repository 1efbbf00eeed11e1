# Usage: awk -f snippets.awk EXAMPLE... PAGE.md...
#
# Fails unless each C++ block of each page is a run of lines in one example, which the tests
# compile and run. The two may differ only in the indentation that all of their lines share.

function indentation(lines, first, count,    i, least) {
  least = -1
  for (i = first; i < first + count; i++) {
    if (match(lines[i], /[^ ]/) && (least < 0 || RSTART - 1 < least)) least = RSTART - 1
  }
  return least
}

function block_is_at(first,    i, block_skip, code_skip) {
  if (origin[first] != origin[first + block_size - 1]) return 0
  block_skip = indentation(block, 0, block_size)
  code_skip = indentation(code, first, block_size)
  for (i = 0; i < block_size; i++) {
    if (substr(block[i], block_skip + 1) != substr(code[first + i], code_skip + 1)) return 0
  }
  return 1
}

function block_is_in_an_example(    first) {
  for (first = 1; first + block_size - 1 <= code_size; first++) {
    if (block_is_at(first)) return 1
  }
  return 0
}

function refuse(reason) {
  print opened_at ": this C++ block " reason
  refused++
}

function refuse_open_block() {
  if (opened_at != "") refuse("has no closing fence")
  opened_at = ""
}

FILENAME !~ /\.md$/ {
  code[++code_size] = $0
  origin[code_size] = FILENAME
  next
}

FNR == 1 { refuse_open_block() }

opened_at == "" {
  if (tolower($0) ~ /^ *```+ *(cpp|c\+\+|cc|cxx)( |$)/) {
    opened_at = FILENAME ":" FNR
    block_size = 0
    blocks++
  }
  next
}

/^ *```+ *$/ {
  if (!block_is_in_an_example()) refuse("is in no file under examples/")
  opened_at = ""
  next
}

{ block[block_size++] = $0 }

END {
  refuse_open_block()
  print blocks - refused " of " blocks + 0 " C++ blocks are in examples/"
  exit (refused > 0 || blocks == 0)
}
