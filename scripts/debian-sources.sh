#!/bin/sh
# Usage: debian-sources.sh FOLDER
#
# Puts there Debian's copies of what FIRN_FETCH_DEPS would download: abseil/, xxhash.tar.gz,
# and boost/, which leads to the installed headers. The machine's own lists are left alone.
set -eu

mkdir -p "${1:?usage: debian-sources.sh FOLDER}"
cd "$1"
mkdir -p boost
ln -sfn /usr/include/boost boost/boost
[ ! -f xxhash.tar.gz ] || exit 0

rm -rf apt
mkdir -p apt/parts apt/lists/partial
apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Label: Debian' 'Codename: bookworm' |
  sort -u | sed 's/.*/deb-src & main/' >apt/sources.list
own_apt() {
  apt-get -qq -o Dir::Etc::SourceList="$PWD/apt/sources.list" -o Dir::Etc::SourceParts="$PWD/apt/parts" \
    -o Dir::State::Lists="$PWD/apt/lists" -o Dir::Cache="$PWD/apt" -o APT::Sandbox::User="$(id -un)" "$@"
}
own_apt update
own_apt source --tar-only --download-only abseil xxhash >/dev/null
mkdir -p abseil
tar -xzf abseil_*.orig.tar.gz -C abseil --strip-components=1
mv xxhash_*.orig.tar.gz xxhash.tar.gz
rm -rf apt abseil_*
