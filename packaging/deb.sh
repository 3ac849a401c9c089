#!/bin/sh
# usage: deb.sh TREE VERSION FOLDER. Packs a tree that `make install` has filled.
set -eu
tree=$(realpath "$1") version=$2 folder=$(realpath "$3")
architecture=$(dpkg --print-architecture)
cd "$tree"

find usr/share/man -type f -exec gzip -9n {} +
set --
for file in usr/bin/* usr/libexec/depthopt/*; do
	[ "$(head -c 4 "$file" | tail -c 3)" != ELF ] || set -- "$@" "$tree/$file"
done
strip "$@"
set -- "$@" "$tree"/usr/lib/libdepthopt.so.*.*
strip --strip-unneeded usr/lib/libdepthopt.a usr/lib/libdepthopt.so.*.*

# dpkg-shlibdeps will only run in what looks like a source package.
mkdir debian DEBIAN
: >debian/control
libraries=$(dpkg-shlibdeps --warnings=0 -O "$@")
rm -r debian

soname=$(readlink usr/lib/libdepthopt.so)
echo "libdepthopt ${soname##*.} depthopt (>= $version)" >DEBIAN/shlibs
echo 'activate-noawait ldconfig' >DEBIAN/triggers
cat >DEBIAN/control <<END
Package: depthopt
Version: $version
Architecture: $architecture
Maintainer: ${DEB_MAINTAINER:-depthopt maintainers <root@localhost>}
Installed-Size: $(du -sk usr | cut -f 1)
Depends: ${libraries#*=}, ffmpeg, jq, parallel, x265
Recommends: x264, bash-completion, man-db
Suggests: libcjson-dev
Section: video
Priority: optional
Description: filters that make depth video cheaper to code
 Codes the depth maps of 3-D video as HEVC, choosing by the rendered views, or
 rewrites them so that other encoders need fewer bits. Includes a view renderer,
 PSNR and BD-rate tools, and a driver for coding experiments. For depth sensors,
 it has a recorder, a filter for ROS bags, and the C library libdepthopt.
END
chmod -R u=rwX,go=rX .
dpkg-deb --root-owner-group --build . "$folder/depthopt_${version}_$architecture.deb"
