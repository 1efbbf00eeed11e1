#!/bin/sh
# Usage: check-packages.sh
#
# Unpacks each package of `make package` outside the checkout, runs its programs, and builds a
# consumer of every target against it.
set -eu
cd "$(dirname "$0")/.."

make package >/dev/null
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R tests/consumers/project tests/released/packages.txt build/release/packages/firn[-_]*.* "$work"
cd "$work"

# Usage: check PREFIX. Both are checked in one place, so that they share the compiler's cache.
check() {
  mv "$1" prefix
  prefix/bin/firn-demo --save graph.firn packages.txt >/dev/null
  prefix/bin/firn verify graph.firn
  cmake -S project -B build -G Ninja -DMETHOD=find_package \
    -DCMAKE_PREFIX_PATH="$work/prefix" -DCMAKE_CXX_COMPILER_LAUNCHER="$(command -v ccache)" >/dev/null
  cmake --build build >/dev/null
  for name in "" json_ yaml_ toml_ config_; do build/${name}consumer >/dev/null; done
  build/store_consumer numbers.store
  [ "$(prefix/bin/firn dump numbers.store)" = 7 ]
  # The consumers' objects again, linked by what pkg-config says.
  for name in json yaml toml config store; do
    # shellcheck disable=SC2046
    c++ build/CMakeFiles/${name}_consumer.dir/*.o -o build/by_pkg_config \
      $(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --libs firn-$name)
  done
  rm -rf prefix build graph.firn numbers.store
}

apt-get --simulate install ./firn_*.deb >/dev/null # Its dependencies exist.
dpkg-deb --extract firn_*.deb deb
check deb/usr

mkdir tarball
tar -xzf firn-*.tar.gz -C tarball --strip-components=1
check tarball
