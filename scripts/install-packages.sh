#!/bin/sh
# Usage: install-packages.sh GROUP...
#
# Installs the Debian packages that the groups need and this machine lacks, and says which.
# With FIRN_SKIP_PACKAGES=1 in the environment it does nothing.
set -eu

[ "${FIRN_SKIP_PACKAGES:-}" != 1 ] || exit 0

say() { printf 'firn: %s\n' "$@" >&2; }

installed() {
  dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# Only one version of Boost's headers can be installed, and any from 1.81 on will do.
boost_package() {
  version=$(sed -n 's/^#define BOOST_VERSION //p' /usr/include/boost/version.hpp 2>/dev/null) || :
  [ "${version:-0}" -ge 108100 ] || echo libboost1.81-dev
}

wanted=
for group in "$@"; do
  case $group in
    build) packages="g++ make cmake ninja-build libabsl-dev libsimdjson-dev libsqlite3-dev
      libxxhash-dev libfyaml-dev libtomlplusplus-dev $(boost_package)" ;;
    test) packages="libgtest-dev libgmock-dev ccache gdb git pkgconf python3 xz-utils
      libeigen3-dev libglm-dev" ;;
    bench) packages="libbenchmark-dev libcereal-dev nlohmann-json3-dev python3" ;;
    format) packages="clang-format-19" ;;
    clang) packages="clang-19 clang-tidy-19 libclang-rt-19-dev lld-19 llvm-19" ;;
    docs) packages="doxygen python3" ;;
    package) packages="dpkg-dev file" ;;
    arm64) packages="g++-aarch64-linux-gnu qemu-user" ;;
    windows) packages="g++-mingw-w64-x86-64-posix wine wine64" ;;
    libc++) packages="clang-22" ;;
    *)
      say "there is no group '$group'; see $0 for the list"
      exit 2
      ;;
  esac
  wanted="$wanted $packages"
done

if ! command -v apt-get >/dev/null; then
  say "this system has no apt-get, so nothing is installed for you." \
    "going on, in case it has its own versions of these Debian packages:$wanted"
  exit 0
fi

missing=
for package in $wanted; do
  installed "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

case $missing in *libboost1.81-dev*)
  if installed libboost1.74-dev; then
    say "Boost 1.81 is needed, and cannot be installed beside this machine's libboost1.74-dev." \
      "to replace that and the packages built on it, run as root: apt-get install$missing"
    exit 1
  fi
  ;;
esac

say "installing$missing"
sudo=
if [ "$(id -u)" != 0 ]; then
  sudo=sudo
  if ! command -v sudo >/dev/null || ! sudo true; then
    say "that needs root or sudo. Have this run as root, then try again:" \
      "  apt-get update && apt-get install$missing"
    exit 1
  fi
fi

apt_get() {
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@" \
    </dev/null >&2
}

apt_get update || say "some package lists could not be updated; trying with those at hand"
if ! apt_get install --yes --no-install-recommends --no-remove $missing; then
  say "could not install$missing" \
    "these are Debian 12's names. If you have them by other means, set FIRN_SKIP_PACKAGES=1."
  exit 1
fi
