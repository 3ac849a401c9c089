# The part of bench.sh for cameras that stand anywhere. $RIGS holds rigs as dexp takes them, and with
# $RVS set, MPEG's renderer runs beside dsynth.
# shellcheck shell=bash disable=SC2154

# rig_row FOLDER: enters it, and sets $render.
rig_row() {
	local truth arguments theirs='-' times='-'
	truth=$1/texture-$(jq -r .truth "$1/scene.json").y4m
	rm -rf rig rvs
	ln -s "$1" rig
	render="--cameras rig/cameras.json $(jq -r '"--target \(.truth)", (.sources[] | "\(.) rig/texture-\(.).y4m rig/depth-\(.).y4m")' rig/scene.json | xargs)"
	read -ra arguments <<<"$render"
	if [ -n "$RVS" ]; then
		mkdir rvs
		theirs=$(RVS_KEEP=$work/rvs "$rvs_render" "${arguments[@]}" | dpsnr --luma - "$truth" | jq '.psnr_y * 100 | round / 100')
		ln -sf /dev/null rvs/view.yuv
		race 6 "env -C rvs ${RVS@Q} run.json" "dsynth --threads 1 $render"
		times=$(jq -n "${cpu[0]} / ${cpu[1]} * 10 | round / 10")
	fi
	printf '%-22s %8.2f %8s %12s\n' "${1##*/}" "$(dsynth "${arguments[@]}" | dpsnr --luma - "$truth" | jq .psnr_y)" "$theirs" "$times"
}

# rig_encoder FOLDER SOURCES: sets $denc.
rig_encoder() {
	local view
	rm -f rig ten-*.y4m
	ln -s "$1" rig
	denc="denc --cameras rig/cameras.json --sources $2 -o {view}.hevc --texture rig/texture-{view}.y4m rig/depth-{view}.y4m"
	for view in ${2//,/ }; do
		dcat --bits 10 "rig/depth-$view.y4m" -o "ten-$view.y4m"
	done
	race 1 "sh -c 'for f in ten-*.y4m; do $X265 --output-depth 10 \$f -o /dev/null; done'" "$denc --threads 1" "$denc --threads 1 --preset fast"
	printf '%-22s %8.1f %8.1f\n' "${1##*/}" "$(ratio "${cpu[1]}" "${cpu[0]}")" "$(ratio "${cpu[2]}" "${cpu[0]}")"
}

rigs() {
	local folder denc
	dsample --rig panorama --size 1024x512 --frames 2 panorama
	dsample --rig turned --size 1920x1088 --frames 9 large-rig
	printf '\n%-22s %8s %8s %12s\n' 'Luma PSNR, dB' dsynth RVS 'times as fast'
	for folder in ${RIGS:+"$RIGS"/*} "$work"/{panorama,large-rig}; do
		rig_row "$folder"
	done
	race 3 "dsynth $render --threads "{1,2}
	printf 'On the last, two threads give %.2f times the frames a second of one, in %d MB; one frame takes %d MB.\n' \
		"$(ratio "${wall[0]}" "${wall[1]}")" "$(megabytes "dsynth $render")" "$(megabytes "dsynth --frames 1 $render")"
	printf '\n%-22s %8s %8s\n' "denc over x265's time" default fast
	for folder in ${RIGS:+"$RIGS"/*}; do
		rig_encoder "$folder" "$(jq -r '.sources | join(",")' "$folder/scene.json")"
	done
	rig_encoder "$work/large-rig" v0,v1,v2,v3 # a fourth source is the sample's true view
	printf 'On the last, with four sources, the fast preset takes %d MB.\n' "$(megabytes "$denc --preset fast")"
}
