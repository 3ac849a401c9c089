#!/usr/bin/env bats
# The assertions themselves: none may pass because a command failed or wrote nothing.
# shellcheck disable=SC2016
load helpers

@test "a test fails if its commands fail unseen, or if it compares nothing" {
	while read -r body; do
		printf '%s "case %d" { %s; }\n' @test $((++n)) "$body"
	done >cases.bats <<-'END'
		is "$(echo 1; false)" 1
		identical <(echo 1; false) <(echo 1)
		is "$(true)" "$(true)"
		identical <(true) <(true)
		differ <(true) <(echo 1)
		differ <(echo 1) <(echo 1)
		true | checksum
		true | holds -s 'all(. > 0)'
		echo 1 | holds .
		is_empty "$(echo 1)"
		is "$(false || echo 1)" 1; identical <(echo 1) - <<<1; echo 1 | holds -s 'all(. > 0)'
	END
	sed -i "1i load '$BATS_TEST_DIRNAME/helpers'" cases.bats
	BUILD=$BUILD run -1 bats --tap cases.bats
	is "$(grep -c '^not ok' <<<"$output") $(grep '^ok' <<<"$output")" '10 ok 11 case 11'
}

@test "no test compares or sums files without those checks" {
	run -1 grep -nwE 'cm[p]|cksu[m]|md5su[m]|dif[f]' "$BATS_TEST_DIRNAME"/*/*.bats
}
