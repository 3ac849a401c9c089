#!/usr/bin/env bats
load ../helpers

steps() {
	ddisp "$@" | jq -c '.targets[0].steps'
}

# A jq function from the shifts of all levels to steps.
# shellcheck disable=SC2016
STEPS='def steps: . as $s | [range(256) | select(. == 0 or $s[.] != $s[. - 1]) | [., $s[.] + 0]];'

@test "shifts follow the formula at every precision and offset" {
	for precision in 1 2 4; do
		for offset in 0.01 0.125 0.25; do
			is "$(steps --focal 1234.5 --baseline -7.3 --near 410 --far 9000 \
				--precision $precision --offset $offset)" "$(jq -nc "$STEPS [range(256) |
				1234.5 * -7.3 * (. / 255 * (1 / 410 - 1 / 9000) + 1 / 9000) |
				(. - $offset) * $precision | ceil] | steps")"
		done
	done
}

@test "the default is quarter pixels, and a half rounds down" {
	ddisp --focal 1 --baseline 31.875 --near 1 --far inf |
		holds '.precision == 4 and .frames == [0, 2147483647] and .bits == 8 and
			.targets[0].scale == 0.125 and .targets[0].steps[:3] == [[0, 0], [2, 1], [4, 2]]'
}

@test "negative Z with falling positions is the same rig" {
	printf '%s\n' '1 0 9999 600 70 240 -1500 -12000' '3 0 9999 600 0 240 -1500 -12000' >negative.cfg
	is "$(plan --cameras negative.cfg)" "$(plan)"
}

@test "an unlisted target lies between its neighbours, principal point too" {
	printf '%s\n' '9 0 9 100 80 30 10 20' '1 0 9 100 0 10 10 20' '5 0 9 100 8 14 10 20' >rig.cfg
	ddisp --cameras rig.cfg --view 1 --target 2.5,7,5 |
		holds '[.targets[] | [.view, .bias]] == [["2.5", 13.5], ["7", 208], ["5", 36]]'
	refuses 1 'rig.cfg: has no view "10"; its views are 1, 5, 9' \
		ddisp --cameras rig.cfg --view 1 --target 10
}

@test "rows that change give a record for each span" {
	printf '%s\n' '1 0 0 100 0 0 10 20' '1 1 5 100 0 0 5 20' '2 0 2 100 1 0 10 20' \
		'2 3 5 100 2 0 10 20' >rig.cfg
	ddisp --cameras rig.cfg --view 1 --target 2 |
		holds -s 'map([.frames, .targets[0].bias]) == [[[0, 0], 5], [[1, 2], 5], [[3, 5], 10]]'
	ddisp --cameras rig.cfg --view 1 --target 2 --skip 2 --frames 1 | holds '.frames == [2, 2]'
}

@test "--htm rounds in fixed point, in both directions" {
	for pair in '1 5 2.5 0.375' '5 1 2 0.75'; do
		read -r view other target part <<<"$pair"
		is "$(steps --cameras cameras.cfg --view "$view" --htm "$other" --target "$target")" \
			"$(jq -nc "$STEPS (150 * 140 * ($other - $view)) as \$p |
			def share: . * $part | if \$p > 0 then . + 0.5 | floor else . + 0.5 | ceil end;
			(\$p * (1 / 1500 - 1 / 12000) / 255 * 16384 + 0.5 | floor | share) as \$s |
			(256 * (\$p / 12000 * 64 + 0.5 | floor) | share) as \$o |
			[range(256) | (. * \$s + \$o + 2048) / 4096 | floor] | steps")"
	done
}

@test "--map gives each pixel's shift, a picture for each target" {
	row 0 4 255 >depth.y4m
	is "$(ddisp "${QUARTER[@]}" --baseline 63.75,-63.75 --target a,b --map depth.y4m | samples 2)" \
		'32768 32769 32832 32768 32767 32704'
}

@test "wrong usage exits 2" {
	refuses 2 'give --cameras' ddisp
	refuses 2 'needs --target' ddisp --cameras cameras.cfg --view 1
	refuses 2 '--precision is "3"' plan --precision 3
	refuses 2 '--offset is 0.6' plan --offset 0.6
	refuses 2 'names 3.0 twice' plan --target 3,3.0
	refuses 2 'unknown option --prec' plan --prec 2
	refuses 2 'decimal comma' ddisp "${QUARTER[@]}" --baseline 2,5
}
