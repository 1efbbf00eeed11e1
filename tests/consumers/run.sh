#!/bin/sh
# Usage: run.sh STEP static|shared
#
# Works in folders under the current one. The step `install` leaves a shared library for
# `find_package` and `pkg_config`. Those two, `add_subdirectory` and `fetch_content` each build and
# run project/.
set -eu

step=$1
linkage=$2
here=$(cd "$(dirname "$0")" && pwd)
firn=$(cd "$here/../.." && pwd)
work=$PWD/$step-$linkage
prefix="$PWD/install-$linkage/moved"
: "${CMAKE:=cmake}" "${CXX:=c++}"

fail() {
  echo "$step, $linkage: $1"
  exit 1
}

# The install is a checked build, to see that the mode reaches its consumers.
case $linkage-$step in
  static-add_subdirectory | static-fetch_content) shared=OFF checked=OFF mode=unchecked ;;
  shared-add_subdirectory | shared-fetch_content) shared=ON checked=OFF mode=unchecked ;;
  shared-*) shared=ON checked=ON mode=checked ;;
  *) fail "no such test" ;;
esac

# Sources are compiled by relative paths, so that the steps share a compiler cache.
export CCACHE_BASEDIR="$work"

build() {
  "$CMAKE" -B "$work/build" --log-level=WARNING "$@"
  "$CMAKE" --build "$work/build" --parallel 2
}

build_consumer() {
  build -S "$here/project" -DMETHOD="$step" "$@"
}

# Inside another project, Firn builds and installs only the libraries that are linked.
build_as_subproject() {
  build_consumer -DBUILD_SHARED_LIBS=$shared -DLOCATION="$1" -DONLY_CORE=ON
  "$CMAKE" --install "$work/build" --prefix "$work/core" >/dev/null
  unasked=$(find "$work/build" "$work/core" -name 'libfirn-*' -o -path '*/core/*firn-json*')
  [ -z "$unasked" ] || fail "nothing links $unasked"
  [ -f "$work/core/include/firn/vector.h" ] || fail "the core was not installed"
  build_consumer -DONLY_CORE=OFF
}

# Copies what a build of the library reads, committed or not.
copy_sources() {
  mkdir "$work/source"
  (cd "$firn" && cp -R CMakeLists.txt LICENSE cmake collections gc include src tools "$work/source")
}

# Nothing that the install could refer to by its old path is left.
install_and_move() {
  copy_sources
  build -S "$work/source" -DBUILD_SHARED_LIBS=$shared -DFIRN_CHECKED=$checked \
    -DFIRN_BUILD_TESTS=OFF -DFIRN_BUILD_BENCH=OFF -DFIRN_BUILD_EXAMPLES=OFF \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_INSTALL_PREFIX="$work/first" -DCMAKE_INSTALL_LIBDIR=lib
  "$CMAKE" --install "$work/build" >/dev/null
  mv "$work/first" "$prefix"
  rm -rf "$work/source" "$work/build"

  readelf -d "$prefix/lib/libfirn.so" | grep -q NODELETE || fail "dlclose could unmap libfirn"

  # Exactly those headers of rooms are installed that the compiler reads for the public ones.
  (cd "$prefix/include" && find firn -name '*.h' | sort) >"$work/installed"
  (cd "$prefix/include" && printf '#include <%s>\n' firn/*.h | "$CXX" -std=c++20 -I. -M -x c++ -) |
    grep -o 'firn/[^ ]*\.h' | sort -u | diff - "$work/installed" || fail "wrong headers are installed"
}

build_with_pkg_config() {
  mkdir "$work/build"
  compile_with firn main.cpp consumer
  for name in json yaml toml config store; do
    compile_with firn-$name $name.cpp ${name}_consumer
  done
}

# Usage: compile_with PACKAGE SOURCE PROGRAM
compile_with() {
  flags=$(PKG_CONFIG_PATH="$prefix/lib/pkgconfig" pkg-config --cflags --libs "$1")
  source=$here/project/$2
  program=$work/build/$3
  eval "set -- $flags" # pkg-config escapes spaces for a shell.
  "$CXX" -std=c++20 "$source" -o "$program" "$@" -Wl,-rpath,"$prefix/lib"
}

make_repository() {
  copy_sources
  # Inside a git hook, these would point git at the repository that is being tested.
  unset $(git rev-parse --local-env-vars)
  export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
  mv "$work/source" "$work/origin"
  git -C "$work/origin" init --quiet --initial-branch=main
  git -C "$work/origin" add .
  git -C "$work/origin" -c user.name=test -c user.email=test@example.invalid commit --quiet -m Firn
}

check_consumer() {
  printed=$("$work/build/consumer") || fail "the consumer failed"
  [ "$printed" = $mode ] || fail "the library is $mode, but the consumer is $printed"

  for name in json yaml toml config; do
    "$work/build/${name}_consumer" || fail "the $name consumer failed"
  done
  "$work/build/store_consumer" "$work/numbers.store" || fail "the store consumer failed"
  if [ "$step" = find_package ]; then
    [ "$("$prefix/bin/firn" dump "$work/numbers.store")" = 7 ] || fail "the firn command failed"
  fi

  linked=static
  if readelf -d "$work/build/consumer" | grep -q 'libfirn\.so\.[0-9]'; then linked=shared; fi
  [ $linked = "$linkage" ] || fail "the consumer has a $linked Firn"

  if [ $shared = ON ] && [ "$step" != pkg_config ]; then
    "$work/build/host" || fail "objects did not pass between shared libraries"
  elif [ $shared = OFF ]; then
    (cd "$work/build" && ./loader ./libfirst.so ./libsecond.so) || fail "two copies of Firn clashed"
    readelf -d "$work/build/libsecond.so" | grep -q NODELETE || fail "dlclose could unmap Firn"
    "$work/build/forker" || fail "a fork failed beside a second copy of Firn"
  fi
}

rm -rf "$work"
mkdir "$work"
case $step in
  install) install_and_move ;;
  find_package) build_consumer -DCMAKE_PREFIX_PATH="$prefix" ;;
  pkg_config) build_with_pkg_config ;;
  add_subdirectory)
    copy_sources
    build_as_subproject "$work/source"
    ;;
  fetch_content)
    make_repository
    build_as_subproject "file://$work/origin"
    ;;
  *) fail "no such step" ;;
esac
[ "$step" = install ] || check_consumer
