#!/usr/bin/env bats
# libdepthopt as a program finds it once it is installed. The copy is built without the sanitizers,
# whose runtime such a program lacks.
load ../helpers

setup_file() {
	export PREFIX=$BATS_FILE_TMPDIR/prefix
	export PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig LD_LIBRARY_PATH=$PREFIX/lib
	MAKEFLAGS='' make -s -j2 -C "$ROOT" BUILD="$BATS_FILE_TMPDIR/build" CFLAGS=-O1 CPPFLAGS= PREFIX="$PREFIX" install-library
}

# compile COMPILER SOURCE [WORD]...
compile() {
	# shellcheck disable=SC2046
	"$@" -Wall -Wextra -Wpedantic -Werror $(pkg-config --cflags --libs depthopt)
}

@test "the library exports the calls of its header and no other name, and links only what it says" {
	local released='decode encode encode_bound inspect reader_close reader_open reader_read reader_times version writer_close writer_open writer_write'
	names() { sed -n 's/^.* [A-Z] //p' | sed 's/^depthopt_//' | LC_ALL=C sort | xargs; }
	is "$(nm -D --defined-only "$PREFIX/lib/libdepthopt.so" | names)" "$released"
	is "$(nm -g --defined-only "$PREFIX/lib/libdepthopt.a" | names)" "$released"
	is "$(sed -n 's/^DEPTHOPT_API.*\(depthopt_[a-z_]*\)(.*/0 T \1/p' "$PREFIX/include/depthopt.h" | names)" "$released"
	objdump -p "$PREFIX/lib/libdepthopt.so" >headers
	is "$(awk '$1 == "SONAME" { print $2 }' headers)" libdepthopt.so.0
	is "$(awk '$1 == "NEEDED" && $2 !~ /^ld-|pthread/ { print $2 }' headers | LC_ALL=C sort | xargs)" 'libc.so.6 libcjson.so.1 libm.so.6'
	nm -D --undefined-only "$PREFIX/lib/libdepthopt.so" >imports
	grep -qw malloc imports
	is_empty "$(grep -wE '_?exit|f?printf|f?puts|stderr|stdout|signal|sigaction|setlocale' imports || true)"
}

@test "the examples of the library's page build against the installed copy, and dcat reads what they record" {
	cp "$ROOT"/samples/library/*.c .
	examples "$ROOT/man/depthopt.3" >script
	bash -euo pipefail script >said
	grep -xE '[0-9]{3,4} bytes; 2080 mm came back as 20(7[5-9]|8[0-5]) mm' said
	grep -x 'at 0.567 s, the corner was 1.660 m away' said
	gives 'np.fromfunction(lambda n, y, x: 2000 + x - 20 * n, (30, 240, 320))' depth.mkv
	compile cc -std=c99 frame.c -o shared
	# shellcheck disable=SC2046
	cc frame.c $(pkg-config --cflags --libs --static depthopt | sed 's/-ldepthopt/-l:libdepthopt.a/') -o static
	is "$(LD_LIBRARY_PATH='' ./static)" "$(./shared)"
}

@test "C++ uses the library from several threads, whatever the locale" {
	compile g++ -std=c++11 -pthread "$ROOT/tests/library/user.cpp" -o user
	localedef -i de_DE -f ISO-8859-1 "$PWD/de_DE"
	is "$(LOCPATH=$PWD LC_ALL=de_DE ./user)" "$(pkg-config --modversion depthopt) ,"
}

@test "each allocation can fail, and the call says so and leaves nothing behind" {
	compile cc -fno-builtin "$ROOT/tests/library/allocations.c" -o allocations
	./allocations | tee refused
	is "$(awk '$2 >= 5 { print $1 }' refused | xargs)" 'frame writing reading frame writing reading'
	is_empty "$(find . -name '.depthopt*')"
}
