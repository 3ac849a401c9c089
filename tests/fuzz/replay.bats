#!/usr/bin/env bats
load ../helpers

@test "the fuzzer's inputs pass or are refused cleanly, and the good ones pass" {
	cd "$ROOT/tests/fuzz"
	for folder in */; do
		target=${folder%/}
		accepted=$(FUZZ_TARGET=$target "$BUILD/tests/replay" "$target"/*)
		is "$accepted" "$(ls "$target"/good-*)"
	done
}
