#!/usr/bin/env bats
load ../helpers

@test "the dynamic programme equals exhaustive search" {
	"$BUILD/tests/dynprog"
}

@test "add and odc reach the least cost over whole ranges" {
	"$BUILD/tests/choose"
}

@test "ranges and groups equal a brute-force warp" {
	"$BUILD/tests/groups"
}

@test "a row of a wavefront finds done what is said to be settled above it" {
	"$BUILD/tests/wavefront"
}

@test "the promise holds on random scenes and cameras" {
	"$BUILD/tests/promise"
}

@test "vector kernels give the bytes of the plain ones, which a switch can force" {
	expected=plain
	! grep -qw avx2 /proc/cpuinfo || expected=vector
	DEPTHOPT_NO_SIMD='' "$BUILD/tests/kernels" >chosen
	DEPTHOPT_NO_SIMD=1 "$BUILD/tests/kernels" >>chosen
	is "$(xargs <chosen)" "$expected plain"
}

@test "neither threads nor vectors change a byte of any output" {
	plan --target 2,3 >plan.json
	everything() {
		docc --plan plan.json "$@" depth-1.y4m | checksum
		dpopt --plan plan.json --texture texture-1.y4m --lambda 1 --report report.json "$@" depth-1.y4m | checksum
		checksum <report.json
		dpopt --plan plan.json --method steer --texture texture-1.y4m --recon depth-3.y4m \
			--report report.json "$@" depth-1.y4m | checksum
		checksum <report.json
		dsynth "${RIG[@]}" "$@" 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m | checksum
		dpsnr "$@" texture-1.y4m texture-3.y4m | grep -a psnr_y
	}
	DEPTHOPT_NO_SIMD=1 everything --frames 2 --threads 1 >expected
	everything --frames 2 --threads 1 | identical - expected
	everything --frames 2 --threads 5 | identical - expected
}
