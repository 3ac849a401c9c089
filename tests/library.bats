#!/usr/bin/env bats
load helpers

@test "the dynamic programme equals exhaustive search" {
	"$BUILD/tests/dynprog"
}

@test "add and odc reach the least cost over whole ranges" {
	"$BUILD/tests/choose"
}

@test "ranges and groups equal a brute-force warp" {
	"$BUILD/tests/groups"
}

@test "the promise holds on random scenes and cameras" {
	"$BUILD/tests/promise"
}
