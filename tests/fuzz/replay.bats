#!/usr/bin/env bats
load ../helpers

@test "the fuzzer's inputs pass or are refused cleanly, and the good ones pass" {
	cd "$ROOT/tests/fuzz"
	for target in video codes cameras plan table trace images matroska ffv1 times binary; do
		accepted=$(FUZZ_TARGET=$target "$BUILD/tests/replay" $target/*)
		is "$accepted" "$(ls $target/good-*)"
	done
}
