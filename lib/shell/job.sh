# shellcheck shell=bash
# One job of dexp: one method on one pair of views, at one QP or losslessly.

# cached KEY COMMAND...: sets $kept to a file that the command, given a path, makes once for all
# jobs. The lock only saves work, since the file appears whole.
cached() {
	local name
	name=$(sha256sum <<<"@VERSION@ $data $1")
	kept=$job_folder/../cache/${name:0:20}
	shift
	{
		flock 9 2>/dev/null || true
		if [ ! -s "$kept" ]; then
			"$@" "${work:?}/made.y4m"
			stage "$work/made.y4m" "$kept"
			publish
		fi
	} 9>"$kept.lock"
}

# render TEXTURE DEPTH TEXTURE DEPTH OUTPUT
render() {
	rm -f -- "$5"
	quietly "the renderer ($job_renderer)" sh -c "$job_renderer"' "$@"' renderer \
		--cameras "$cameras" --target "$target" --precision "$precision" -o "$5" \
		"${views[0]}" "$1" "$2" "${views[1]}" "$3" "$4"
	[ -s "$5" ] || die "the renderer ($job_renderer) wrote no video"
}

# Leaves view I's depth, as the method would have it coded, in $work/depth.y4m.
prepare_depth() {
	local original=$work/original.y4m rounding=() start=()
	[ "$htm" = false ] || rounding=(--htm "${views[1 - $1]}")
	local planned=(--cameras "$cameras" --view "${views[$1]}" --target "$target"
		--precision "$precision" "${rounding[@]}" --texture "${textures[$1]}")
	quietly dcat dcat --chroma 400 -o "$original" "${depths[$1]}"
	describe_video "$original"
	local whole=$FRAMES
	case $method in
	anchor) mv "$original" "$work/depth.y4m" ;;
	loop)
		quietly dloop dloop "${planned[@]}" --qp "$qp" --encoder "${job_codec[0]}" \
			${job_codec[1]:+--encode "${job_codec[1]}"} ${job_codec[2]:+--decode "${job_codec[2]}"} \
			--threads 1 "${options[@]}" -o "$work/depth.y4m" "$original"
		;;
	*)
		if [ "$recon" = true ]; then
			encode "$original" "$qp" "$work/bitstream"
			decode "$work/bitstream" "$work/recon.y4m"
			start=(--recon "$work/recon.y4m")
		fi
		quietly dpopt dpopt "${planned[@]}" --method "$method" "${start[@]}" --threads 1 \
			"${options[@]}" -o "$work/depth.y4m" "$original"
		;;
	esac
	describe_video "$work/depth.y4m"
	((FRAMES == whole)) || die "its options leave $FRAMES frames of the anchor's $whole"
}

# shellcheck disable=SC2016
measure_lossless() {
	local i hevc=0 ffv1=0
	for i in 0 1; do
		prepare_depth $i
		choose_lossless_x265
		encode "$work/depth.y4m" 0 "$work/bitstream"
		hevc=$((hevc + $(wc -c <"$work/bitstream")))
		choose_codec ffv1 'ffmpeg -v error -i "$IN" -c:v ffv1 -coder 1 -f rawvideo "$OUT"'
		encode "$work/depth.y4m" 0 "$work/bitstream"
		ffv1=$((ffv1 + $(wc -c <"$work/bitstream")))
	done
	figures="\"x265\":$hevc,\"ffv1\":$ffv1"
}

# Sets $psnr for the view rendered from these two textures and the decoded depth.
judge() {
	render "$1" "$work/decoded-0.y4m" "$2" "$work/decoded-1.y4m" "$work/view.y4m"
	quietly dpsnr dpsnr --luma --threads 1 -o "$work/psnr.json" "$reference" "$work/view.y4m"
	psnr=$(jq .psnr_y "$work/psnr.json")
}

encode_texture() {
	encode "$work/texture.y4m" "$texture_qp" "$1"
}

measure_lossy() {
	local i bytes=0 reference psnr
	choose_codec "${job_codec[@]}"
	for i in 0 1; do
		prepare_depth $i
		encode "$work/depth.y4m" "$qp" "$work/bitstream"
		decode "$work/bitstream" "$work/decoded-$i.y4m"
		bytes=$((bytes + $(wc -c <"$work/bitstream")))
	done
	cached "view $cameras ${views[*]} $target $precision $job_renderer" \
		render "${textures[0]}" "${depths[0]}" "${textures[1]}" "${depths[1]}"
	reference=$kept
	judge "${textures[@]}"
	figures="\"qp\":$qp,\"bytes\":$bytes,\"psnr\":$psnr"
	[ "$texture_qp" != null ] || return 0
	for i in 0 1; do
		quietly dcat dcat --texture -o "$work/texture.y4m" "${textures[i]}"
		cached "texture ${views[i]} $texture_qp ${job_codec[*]}" encode_texture
		describe_video "$work/texture.y4m"
		decode "$kept" "$work/texture-$i.y4m"
		bytes=$((bytes + $(wc -c <"$kept")))
	done
	judge "$work"/texture-{0,1}.y4m
	figures+=",\"texture_qp\":$texture_qp,\"total_bytes\":$bytes,\"total_psnr\":$psnr"
}

run_job() {
	local id job_folder scene cameras views target data precision htm job_renderer cwd
	local method options recon lossless job_codec qp texture_qp textures depths figures settings
	settings=$(jq -r '@sh "scene=\(.folder) cameras=\(.cameras) views=(\(.views)) target=\(.target)
		data=\(.data) precision=\(.precision) htm=\(.htm) job_renderer=\(.renderer) cwd=\(.cwd)
		method=\(.method) options=(\(.options)) recon=\(.recon) lossless=\(.lossless)
		job_codec=(\(.codec // [])) qp=\(.qp) texture_qp=\(.texture_qp)"' -- "$1" 2>/dev/null) || true
	[ -n "$settings" ] || die "$1: is not a job that dexp wrote"
	eval "$settings"
	id=$(basename -- "$1" .job)
	job_folder=$(dirname -- "$(realpath -- "$1")")
	program="$program: ${scene##*/} ${views[0]}-${views[1]} $method"
	cd -- "$cwd" 2>/dev/null || true # only a relative command needs it
	textures=("$scene/texture-${views[0]}.y4m" "$scene/texture-${views[1]}.y4m")
	depths=("$scene/depth-${views[0]}.y4m" "$scene/depth-${views[1]}.y4m")
	if [ "$lossless" = true ]; then measure_lossless; else measure_lossy; fi
	echo "{\"id\":\"$id\",$figures,\"done\":true}" >"$work/result"
	stage "$work/result" "$job_folder/$id.json"
	publish
}
