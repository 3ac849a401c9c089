#!/usr/bin/env bats
load ../helpers

@test "the examples of every page run, in the sample's folder" {
	for page in "$ROOT"/man/*; do
		# The pages for programs and for bags have their examples run beside their other tests.
		[[ $page != *@(results.7|bench.7|.3|frame.5|dbag.1) ]] || continue
		mkdir "${page##*/}"
		cp "$BUILD"/sample/* "${page##*/}"
		examples "$page" >script
		[ -s script ]
		(cd "${page##*/}" && bash -euxo pipefail ../script </dev/null >stdout)
	done
}

@test "every command has --help, --version and its flags in the manual" {
	for command in "$BUILD"/bin/*; do
		name=${command##*/}
		"$command" --version | grep -x "$name (depthopt) [0-9.]*"
		"$command" --help >help
		grep -q "^usage: $name " help
		mandoc -T ascii "$ROOT"/man/{"$name.1",ddisp.1,depthopt.7,depthopt-video.5} | sed 's/.\x08//g' >page
		sed -n 's/^  \(--[a-z-]*\).*/\1/p' help | while read -r flag; do
			grep -qw -- "$flag" page || is "$name.1" "a page with $flag"
		done
		refuses 2 "$name: unknown option --nonsense" "$command" --nonsense
	done
}

@test "the demo saves bytes, finds the views identical and leaves pictures" {
	dsample --size 240x136 --frames 2 small
	bash "$ROOT/samples/demo.sh" small demo >printed
	grep -E 'FFV1, .*: [1-9][0-9]* saved' printed
	grep identical printed
	grep -E 'denc: BD-rate -[0-9.]+%' printed
	grep -E 'dloop.*: BD-rate -[0-9.]+%' printed
	is "$(ffprobe -v error -show_entries stream=width,height -of csv=p=0 demo/equal-bytes.png)" 720,408
	is "$(probe demo/parallax.mp4 stream=width,height)" 480,136
	is "$(probe demo/demo.png stream=width,height) $(probe demo/overview.png stream=width,height)" '480,272 720,272'
}
