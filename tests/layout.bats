#!/usr/bin/env bats
# The floor plan that the README describes.
load helpers

# From the bottom up. A folder may include its own headers and those of the rows before it.
ROWS=(base geometry 'convert measure' 'render optimise' mend 'encode pack' 'formats api' python)

# includes FOLDER: the folders of lib/ or tools/ whose headers its files include.
includes() {
	find "$1" -name '*.[ch]' -exec sed -n 's,^#include "\([a-z]*\)/.*,\1,p' {} + | sort -u
}

@test "includes run one way, from the commands down" {
	local below='' row folder used
	for row in "${ROWS[@]}"; do
		for folder in $row; do
			[ -d "$ROOT/lib/$folder" ] || continue
			for used in $(includes "$ROOT/lib/$folder"); do
				[[ " $below $folder " == *" $used "* ]] || is "$folder includes $used" 'only rows below'
			done
		done
		below+=" $row"
	done
	for folder in "$ROOT"/lib/*/; do
		[[ "$below " == *" $(basename "$folder") "* ]] || is "$folder" 'a folder of the plan'
	done
	for folder in "$ROOT"/tools/*/; do
		for used in $(includes "$folder"); do
			[[ "$below common $(basename "$folder") " == *" $used "* ]] || is "$folder includes $used" 'no other command'
		done
	done
}

@test "lib/ has at most 12 folders, and no folder more than 18 C files" {
	holds -n "$(find "$ROOT/lib" -mindepth 1 -maxdepth 1 -type d | wc -l) <= 12"
	find "$ROOT/lib" "$ROOT/tools" -name '*.c' -exec dirname {} + | sort | uniq -c >counts
	grep -q base counts
	is_empty "$(awk '$1 > 18' counts)"
}

@test "lib/ names no flag, and one file has the calls that only Linux has" {
	cd "$ROOT"
	is_empty "$(grep -rE '"[^"]*(^|[ "(])--[a-z]' --include='*.[ch]' --exclude='*colmap*' lib || true)"
	is "$(grep -rlE 'memfd_|O_TMPFILE|/proc/self/exe|sched_getaff|F_SETPIPE|MADV_|pipe2' lib tools)" lib/base/system.c
}
