#!/bin/sh
# Installs those of the named Debian packages that are missing.
set -eu
command -v dpkg-query >/dev/null || {
	echo "This is not Debian. Install your system's packages for: $*" >&2
	exit 1
}
for package; do
	shift
	dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
		set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0
sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
case $* in *:arm64*) $sudo dpkg --add-architecture arm64 ;; esac
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
