#!/bin/sh
# Usage: unpack-libc++.sh FOLDER
#
# Puts there the headers and static libraries of Debian's libc++ 22. Installing them instead would
# remove any other version of libc++ from the machine.
set -eu

folder=${1:?usage: unpack-libc++.sh FOLDER}
[ ! -d "$folder/usr" ] || exit 0

rm -rf "$folder/partial"
mkdir -p "$folder/partial"
cd "$folder/partial"
apt-get -qq -o APT::Sandbox::User="$(id -un)" download libc++-22-dev libc++abi-22-dev
for package in *.deb; do dpkg-deb --extract "$package" .; done
mv usr ..
cd ..
rm -rf partial
