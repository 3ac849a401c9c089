# The parts of bench.sh for sensors. $SENSORS holds clips as samples/sensors.sh takes them; without it,
# the scene's depth stands in.
# shellcheck shell=bash disable=SC2154

# pack_row LABEL SIZE: for clip.raw. cjxl starts anew for each frame, as it must.
pack_row() {
	local count pipe="cat clip.raw | dpack --metric mm --size $2 --tolerance 10mm --threads 1"
	rm -f frame-*.png
	ffmpeg -nostdin -v error -f rawvideo -s "$2" -pix_fmt gray16le -i clip.raw -vf "lut='round(val/21)'" frame-%d.png
	count=$(find . -maxdepth 1 -name 'frame-*.png' | wc -l)
	for _ in {1..10}; do cat clip.raw; done | dpack --metric mm --size "$2" --tolerance 10mm -o long.mkv 2>/dev/null
	race 3 "sh -c 'for f in frame-*.png; do cjxl -d 0 \$f frame.jxl; done'" "sh -c '$pipe'" "sh -c '$pipe --preset fast'" \
		'ffmpeg -nostdin -v error -threads 1 -i long.mkv -f null -' 'dcat --threads 1 --to-metric mm --container raw long.mkv'
	printf '%-22s %6.1f %6.1f %8.0f %6.0f %7.0f %6.0f\n' "$1" "$(ratio "${cpu[0]}" "${cpu[1]}")" "$(ratio "${cpu[0]}" "${cpu[2]}")" \
		"$(ratio "${count}e3" "${cpu[1]}")" "$(ratio "${count}e3" "${cpu[2]}")" \
		"$(ratio "${count}e4" "${cpu[3]}")" "$(ratio "${count}e4" "${cpu[4]}")"
}

# Sets $clips.
find_clips() {
	clips=("$SENSORS"/*/)
	[ -z "$SENSORS" ] || return 0
	clips=(millimetres)
	mkdir -p millimetres
	ffmpeg -nostdin -v error -i scene/depth.y4m -s 640x480 -sws_flags neighbor -f yuv4mpegpipe - |
		dcat --near 0.5 --far 5 --to-metric mm -o millimetres/%d.png
}

# python SCRIPT [WORD]...: the system's, which has OpenCV, with the package and the tests' MCAP.
python() {
	PYTHONPATH=$work/package:$root/tests/cli PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 "$root/tests/bench/$1" "${@:2}"
}

frames() {
	local clips build
	find_clips
	build=$(dirname "$(command -v dpack)")/..
	mkdir -p package/depthopt
	ln -sf "$root"/lib/python/depthopt/*.py "$build/lib/libdepthopt.so" package/depthopt
	cc -O3 -shared -fPIC "$root/tests/bench/rvl.c" -o rvl.so
	python frames.py "$build/frames.png" "${clips[@]}"
}

# The sizes are of each clip once, so that no chunk has a frame twice.
bags() {
	local clips clip sizes count
	find_clips
	printf '\n%-22s %13s %23s\n' dbag 'share of size' 'frames a second'
	printf '%-22s %6s %6s %7s %7s %7s\n' '' exact 1% 'one' 'two' restore
	for clip in "${clips[@]}"; do
		python bags.py "$clip" 1 >once.mcap
		python bags.py "$clip" 20 >long.mcap
		count=$(find "$clip" -name '*.png' | wc -l)
		sizes=$(for tolerance in 0 1%; do ratio "$(dbag --tolerance $tolerance once.mcap 2>/dev/null | wc -c)" "$(wc -c <once.mcap)"; done)
		dbag long.mcap -o small.mcap 2>/dev/null
		race 3 'dbag long.mcap --threads '{1,2} 'dbag --restore --threads 2 small.mcap'
		# shellcheck disable=SC2086
		printf '%-22s %6.2f %6.2f %7.0f %7.0f %7.0f\n' "$(basename "$clip")" $sizes \
			"$(ratio "$count * 2e4" "${wall[0]}")" "$(ratio "$count * 2e4" "${wall[1]}")" "$(ratio "$count * 2e4" "${wall[2]}")"
	done
	python bags.py "$clip" 200 >longer.mcap
	echo "It takes $(megabytes 'cat long.mcap | dbag 2>/dev/null') MB, and $(megabytes 'cat longer.mcap | dbag 2>/dev/null') MB for ten times the length."
	rm ./*.mcap
}

pack() {
	local clip size clips
	find_clips
	printf '\n%-22s %13s %15s %14s\n' 'dpack at 10 mm' 'times cjxl' 'frames a second' decoded
	printf '%-22s %6s %6s %8s %6s %7s %6s\n' '' medium fast medium fast ffmpeg dcat
	for clip in "${clips[@]}"; do
		size=$(dcat --range full --container raw --report - -o clip.raw "$clip" | jq -r '"\(.width)x\(.height)"')
		pack_row "$(basename "$clip") $size" "$size"
	done
	# Copies side by side keep the noise of a pixel, which enlarging would not.
	mv clip.raw last.raw
	ffmpeg -nostdin -v error -f rawvideo -s "$size" -pix_fmt gray16le -i last.raw -f rawvideo \
		-vf 'split=3,hstack=3,split,vstack,crop=1280:720:0:0' clip.raw
	pack_row '  tiled to 1280x720' 1280x720
	size='dpack --metric mm --size 1280x720 --tolerance 10mm 2>/dev/null'
	echo "It takes $(megabytes "cat clip.raw | $size") MB there, and" \
		"$(megabytes "cat $(printf 'clip.raw %.0s' {1..10}) | $size") MB for ten times the length."
}
