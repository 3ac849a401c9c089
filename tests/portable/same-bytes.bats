#!/usr/bin/env bats
# `make portable` runs these, with commands that were built for another machine.
load ../helpers

foreign() {
	$EMULATOR "$FOREIGN/bin/$1" "${@:2}"
}

@test "dpack writes the same file, and its distances come back" {
	np "z.tofile('mm.raw')"
	for tolerance in 10mm 0; do
		foreign dpack --metric mm --size 32x24 --tolerance $tolerance --threads 2 mm.raw -o there.mkv
		dpack --metric mm --size 32x24 --tolerance $tolerance mm.raw | identical - <(foreign dpack --metric mm --size 32x24 --tolerance $tolerance mm.raw)
	done
	gives z there.mkv
}

@test "denc and dsynth write the same bytes" {
	small 2
	ff -i depth-1.y4m -vf gblur=sigma=1.5 soft.y4m
	for words in 'denc --parallax 2% --texture' 'denc --free --preset fast --texture' \
		'dsynth --parallax 2% --stereo sbs' 'dsynth --parallax 2% --path orbit' 'dsynth --mend --parallax 2% --target 1'; do
		# shellcheck disable=SC2086
		foreign $words texture-1.y4m soft.y4m | identical - <($words texture-1.y4m soft.y4m)
	done
}

@test "dbag writes the same file" {
	foreign dbag --restore "$ROOT/tests/released/shrunk.mcap" -o raw.mcap
	for tolerance in 0 1%; do
		foreign dbag --tolerance $tolerance --compression none raw.mcap | identical - <(dbag --tolerance $tolerance --compression none raw.mcap)
	done
}
