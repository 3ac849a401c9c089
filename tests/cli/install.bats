#!/usr/bin/env bats
load ../helpers

project_make() {
	MAKEFLAGS='' make -s -C "$ROOT" -o all -o library BUILD="$BUILD" "$@"
}

@test "the installed commands run the tutorial, and uninstall removes them all" {
	project_make install DESTDIR="$PWD/my root" PREFIX=/opt/d
	examples "my root/opt/d/share/man/man7/depthopt.7" >tutorial.sh
	mkdir home
	(cd home && PATH="$PWD/../my root/opt/d/bin:/usr/bin:/bin" bash -eo pipefail ../tutorial.sh </dev/null >said)
	grep -x identical home/said
	"my root/opt/d/bin/dexp" --scenes . --print-jobs "my root/opt/d/share/depthopt/quick.json" |
		grep 'my root/opt/d/bin/dexp'
	project_make uninstall DESTDIR="$PWD/my root" PREFIX=/opt/d
	is_empty "$(find 'my root' ! -type d)"
}

@test "the package declares its dependencies and holds the manual" {
	project_make install DESTDIR="$PWD/tree" PREFIX=/usr
	sh "$ROOT/packaging/deb.sh" tree 1.2.3 .
	[[ $(dpkg-deb -f depthopt_1.2.3_*.deb Depends) == *libcjson1*libyuv0*x265* ]]
	dpkg-deb -c depthopt_1.2.3_*.deb >listed
	grep 'root/root.*usr/share/man/man1/dloop.1.gz' listed
	for file in include/depthopt.h lib/libdepthopt.{a,so,so.0} lib/pkgconfig/depthopt.pc share/man/man3/depthopt.3.gz; do
		grep -w "usr/$file" listed
	done
	is "$(dpkg-deb -I depthopt_1.2.3_*.deb shlibs)" 'libdepthopt 0 depthopt (>= 1.2.3)'
}

@test "the tarball builds, with the user's compiler flags" {
	project_make dist BUILD="$PWD"
	tar -xzf depthopt-*.tar.gz
	mv depthopt-*/ source
	MAKEFLAGS='' make -s -j2 -C source BUILD=build CFLAGS=-O0 LDFLAGS=-Wl,-rpath,/chosen
	grep -aq /chosen source/build/bin/ddisp
	is "$(source/build/bin/ddisp "${RIG[@]}" --view 1)" "$(plan)"
}

@test "make prints a short line a file, whole commands with V=1, and nothing with -s" {
	remake() {
		env -u V MAKEFLAGS='' make -B --no-print-directory -C "$ROOT" BUILD="$PWD/b" CFLAGS=-O0 "$@" \
			"$PWD/b/lib/base/pool.o" "$PWD/b/bin/dloop" 2>&1
	}
	is "$(remake)" $'CC lib/base/pool.c\nGEN bin/dloop'
	remake V=1 >said
	grep -e "-O0 .* -o $PWD/b/lib/base/pool.o lib/base/pool.c" said
	run -1 grep -E '^(CC|GEN) ' said
	rm -r b
	is_empty "$(remake -s)"
	[ -s b/lib/base/pool.o ]
	[ -x b/bin/dloop ]
	run -2 remake CC=false
}

@test "completion offers flags and their choices, for every command" {
	# shellcheck source=packaging/completion.bash
	. "$ROOT/packaging/completion.bash"
	_depthopt dpopt --la dpopt
	is "${COMPREPLY[*]}" --lambda
	_depthopt dloop x --encoder
	is "${COMPREPLY[*]}" 'x265 x264'
	for command in "$BUILD"/bin/*; do
		complete -p "${command##*/}"
	done
}

@test "a build without the picture libraries names the one that a file needs" {
	MAKEFLAGS='' make -s -C "$ROOT" BUILD="$PWD/bare" CFLAGS=-O0 WITHOUT='tiff exr zip exif heif' "$PWD/bare/bin/dcat"
	np "np.savez('z.npz', z); Image.fromarray(z[0]).save('z.tiff')"
	dcat --frames 1 depth-1.y4m -o z.exr
	refuses 1 'z.npz: needs libzip' bare/bin/dcat z.npz
	refuses 1 'z.tiff: needs libtiff' bare/bin/dcat z.tiff
	refuses 1 'z.exr: needs OpenEXR' bare/bin/dcat z.exr
	bare/bin/dcat depth-1.y4m | identical - depth-1.y4m
}
