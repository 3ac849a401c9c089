#!/usr/bin/env bats
load ../helpers

optimise() {
	dpopt "${RIG[@]}" --view 1 "$@"
}

@test "a failed write exits 1 in every command" {
	plan >plan.json
	printf '%s\n' '1000 30' '2000 33' >curve
	while read -ra command; do
		refuses 1 '/dev/full: cannot write: No space' "${command[@]}" -o /dev/full </dev/null
	done <<-END
		plan
		drange plan.json
		docc --plan plan.json depth-1.y4m
		optimise depth-1.y4m
		dsynth plan.json texture-1.y4m depth-1.y4m
		dpsnr depth-1.y4m depth-5.y4m
		dbd curve curve
		dloop --plan plan.json --texture texture-1.y4m --qp 45 --passes 1 depth-1.y4m
	END
	refuses 1 'standard output: cannot write' sh -c 'dpopt --help >/dev/full'
	mkdir out
	refuses 1 'out/big: cannot write: File too large' sh -c 'ulimit -f 100; dcat -o out/big depth-1.y4m'
	refuses 1 '/dev/full' optimise -o out/depth --report /dev/full depth-1.y4m
	is_empty "$(ls -A out)"
}

@test "a reader that closes the pipe ends the command quietly" {
	for disposition in - ''; do
		# shellcheck disable=SC2064
		(trap "$disposition" PIPE && optimise --report report.json depth-1.y4m 2>said) | head -c 1 >got || true
		is "$(<got)" Y
		is_empty "$(cat said)"
		[ ! -e report.json ]
	done
}

@test "an interrupted run leaves the old file and nothing else" {
	mkdir out
	echo before >out/file
	mkfifo in
	for signal in INT TERM HUP; do
		env --default-signal dcat -o out/file <in 3>&- &
		exec 5>in
		cat texture-1.y4m texture-1.y4m | head -c 1500000 >&5 || true # more than a pipe holds
		kill -$signal $!
		wait $! || is "$(kill -l $?)" $signal
		exec 5>&-
		is "$(ls -A out) $(cat out/file)" 'file before'
	done
}

@test "-o can update the depth or the plan, and destroys no other input" {
	optimise depth-1.y4m >expected.y4m
	cp depth-1.y4m depth.y4m
	chmod 640 depth.y4m
	ln -s depth.y4m link
	refuses 1 'link: is an input' optimise --frames 1 -o link depth.y4m
	refuses 1 'depth.y4m: is an input' docc "${RIG[@]}" --view 1 -o depth.y4m depth.y4m
	refuses 1 'cameras.cfg: is an input' plan -o cameras.cfg
	refuses 2 'two outputs' optimise -o new --report ./new depth.y4m
	identical depth.y4m depth-1.y4m
	optimise -o link depth.y4m
	identical depth.y4m expected.y4m
	is "$(stat -c '%F %a' link depth.y4m | xargs)" 'symbolic link 777 regular file 640'
	plan -o plan.json
	drange -o plan.json plan.json
	holds '.ranges | length == 50' plan.json
}

@test "-o writes into a FIFO and leaves it one" {
	mkfifo pipe
	dcat -o pipe depth-1.y4m 3>&- &
	identical pipe depth-1.y4m
	wait $!
	[ -p pipe ]
}

@test "video is never written to a terminal" {
	for command in 'dcat depth-1.y4m' "dloop ${RIG[*]} --view 1 --texture texture-1.y4m --qp 1 depth-1.y4m"; do
		run -2 script -qec "$command" /dev/null </dev/null
		[[ $output == *'will not write video to a terminal'* ]]
	done
}

@test "a stage that dies makes the later ones fail" {
	head -c 300000 depth-1.y4m >cut.y4m
	plan >plan.json
	last() { "$@" >/dev/null; }
	refuses 1 'frame 2: is cut off' last dcat <(optimise cut.y4m 2>/dev/null || true)
	refuses 1 'not whole frames' last dcat --size 480x272 --format gray <(dcat --container raw cut.y4m 2>/dev/null || true)
	refuses 1 'stage that wrote this plan failed' last drange <(docc --plan plan.json cut.y4m 2>/dev/null || true)
	docc --plan plan.json depth-1.y4m >groups.json
	refuses 1 'ends before the groups of frame 2' last dpopt --plan <(head -n 3 groups.json) depth-1.y4m
	refuses 1 'is empty' last dpopt --plan <(true) depth-1.y4m
}

@test "a stage that is ended between two frames does so too" {
	mkfifo in out
	row 1 2 3 >frame.y4m
	dcat <in >out 3>&- &
	exec 5>in 6<out
	cat frame.y4m >&5
	timeout 20 head -c "$(dcat frame.y4m | wc -c)" <&6 >passed.y4m
	kill $!
	cat <&6 >>passed.y4m
	refuses 1 'frame 1: is cut off' dcat passed.y4m
}

@test "input past the limits is refused under a memory cap" {
	# The sanitizers reserve far more address space than any cap allows.
	capped() { (grep -aq __asan_init "$BUILD/bin/dcat" || ulimit -v 200000 && "$@"); }
	echo 'YUV4MPEG2 W99999 H99999' >huge.y4m
	refuses 1 '99999x99999 is over the limit' capped dcat huge.y4m
	refuses 1 'longer than the limit of 65536' capped dcat <(printf 'YUV4MPEG2 X' && tr '\0' x </dev/zero)
	refuses 1 'nests deeper than the limit of 32' capped drange <(printf '{"a":' && yes '[')
	refuses 1 'limit of 1048576 values' capped drange <(printf '{"a":[' && yes 1,)
	refuses 1 'longer than the limit' capped drange <(printf '{"a":"' && tr '\0' x </dev/zero)
	refuses 1 'more groups than the limit' capped dpopt depth-1.y4m \
		--plan <(plan && printf '{"groups":[' && yes '[0,0,0,1],')
	refuses 1 'limit of 200000 lines' capped plan --cameras <(yes 1 0 0 1 0 0 1 2)
	refuses 1 'has a NUL byte' capped dbd /dev/zero /dev/zero
	refuses 2 'limit of 64' plan --target "$(seq -s , 65)"
}

@test "a long run shows progress on a terminal, and is silent elsewhere" {
	slow="(cat depth-1.y4m; sleep 1.2; tail -n +2 depth-1.y4m) | dcat -o /dev/null"
	script -qec "$slow" /dev/null </dev/null | grep -a 'dcat: frame [0-9]'
	is_empty "$(sh -c "$slow" 2>&1)"
}

@test "a failure of dcat is seen under a parent that ignores SIGCHLD" {
	echo before >out.mp4
	refuses 1 'out.mp4: cannot write' bash -c 'ulimit -f 1; exec env --ignore-signal=CHLD "$@"' - \
		dsynth --parallax 2% --target 1 texture-1.y4m depth-1.y4m -o out.mp4
	is "$(<out.mp4)" before
}

@test "no file takes the place of a standard stream that is closed" {
	dcat --format yuv444p depth-1.y4m -o out.y4m <&- 2>&-
	identical out.y4m depth-1.y4m
	refuses 1 'standard output: cannot write' sh -c 'dcat depth-1.y4m >&-'
}

@test "--threads reaches the dcat that reads" {
	mkdir bin
	cp "${UNMUTATED:-$BUILD}/bin/dpsnr" bin
	printf '#!/bin/sh\necho "$@" >>%s\nexec %s "$@"\n' "$PWD/calls" "$BUILD/bin/dcat" >bin/dcat
	chmod +x bin/dcat
	dcat --frames 1 depth-1.y4m -o depth.mkv
	bin/dpsnr --threads 3 --frames 1 depth.mkv depth-1.y4m | holds .identical
	grep -w threads=3 calls
}
