#!/usr/bin/env bats
load ../helpers

# carried FOLDER VIEW: carries the pixels of v3 into that view, by MPEG's conventions. Prints the
# share whose depth agrees there within 1%, and the median difference of their luma.
carried() {
	python3 - "$@" <<'END'
import json, sys
import numpy as np
folder, view = sys.argv[1:]
cameras = {c["Name"]: c for c in json.load(open(folder + "/cameras.json"))["cameras"]}
def load(name):
    c = cameras[name]
    (w, h), (near, far) = c["Resolution"], c["Depth_range"]
    def plane(kind, dtype):
        data = open(f"{folder}/{kind}-{name}.y4m", "rb").read().split(b"FRAME\n", 1)[1]
        return np.frombuffer(data, dtype, w * h).reshape(h, w).astype(float)
    turn = np.eye(3)
    for (i, j), a in zip([(0, 1), (2, 0), (1, 2)], np.radians(c["Rotation"])):
        step = np.eye(3)
        step[[i, i, j, j], [i, j, i, j]] = np.cos(a), -np.sin(a), np.sin(a), np.cos(a)
        turn = turn @ step
    return c, turn, plane("texture", "u1"), 1 / (plane("depth", "<u2") / 65535 * (1 / near - 1 / far) + 1 / far)
(a, turn_a, luma_a, z_a), (b, turn_b, luma_b, z_b) = load("v3"), load(view)
w, h = a["Resolution"]
y, x = np.mgrid[:h, :w] + 0.5
if "Focal" in a:
    ray = [x * 0 + 1, (w / 2 - x) / a["Focal"][0], (h / 2 - y) / a["Focal"][1]]
else:
    lon, lat = (0.5 - x / w) * 2 * np.pi, (0.5 - y / h) * np.pi
    ray = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
p = ((np.dstack(ray) * z_a[..., None]) @ turn_a.T + a["Position"] - b["Position"]) @ turn_b
if "Focal" in b:
    z = p[..., 0]
    x, y = w / 2 - b["Focal"][0] * p[..., 1] / z, h / 2 - b["Focal"][1] * p[..., 2] / z
else:
    z = np.linalg.norm(p, axis=2)
    x, y = (0.5 - np.arctan2(p[..., 1], p[..., 0]) / 2 / np.pi) * w, (0.5 - np.arcsin(p[..., 2] / z) / np.pi) * h
at = np.clip(y, 0, h - 1).astype(int), np.clip(x, 0, w - 1).astype(int)
agrees = abs(z_b[at] / z - 1) < 0.01
print([float(agrees.mean()), float(np.median(abs(luma_b[at] - luma_a)[agrees]))])
END
}

@test "the row is the default rig" {
	dsample --size 64x36 --frames 2 plain
	dsample --size 64x36 --frames 2 --rig row row
	is "$(cat plain/* | checksum)" "$(cat row/* | checksum)"
}

@test "the views of a turned or panoramic rig show one scene, where their cameras say" {
	for rig in turned panorama; do
		dsample --rig $rig --size 256x128 --frames 1 $rig
		holds '. == {sources: ["v0", "v1", "v2"], truth: "v3"}' $rig/scene.json
		for view in v0 v1 v2; do
			carried $rig $view | holds '.[0] > 0.75 and .[1] <= 2'
		done
	done
}

@test "those rigs have any size and length, move, and stay within their depth range" {
	for rig in turned panorama; do
		dsample --rig $rig --size 33x35 --frames 3 $rig
		is "$(probe $rig/texture-v2.y4m stream=width,height,pix_fmt)" 33,35,yuv420p
		is "$(probe $rig/depth-v2.y4m stream=pix_fmt,color_range)" gray16le,pc
		levels $rig/depth-v1.y4m | holds -s 'length == 3 * 1155 and min > 0 and max < 65535 and (.[:1155] | add) != (.[2310:] | add)'
	done
}
