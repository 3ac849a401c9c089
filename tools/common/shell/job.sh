# shellcheck shell=bash
# One job of dexp: one method on one view or a pair, at one QP or losslessly.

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

# render TARGET TEXTURE-PREFIX DEPTH-PREFIX OUTPUT: a video's name is its prefix, the view and .y4m.
render() {
	local view sources=()
	for view in "${views[@]}"; do
		sources+=("$view" "$2$view.y4m" "$3$view.y4m")
	done
	rm -f -- "$4"
	quietly "the renderer ($job_renderer)" sh -c "$job_renderer"' "$@"' renderer \
		--cameras "$cameras" --target "$1" --precision "$precision" -o "$4" "${sources[@]}"
	[ -s "$4" ] || die "the renderer ($job_renderer) wrote no video"
}

# Sets $planned to the flags that describe view I.
plan_view() {
	planned=(--cameras "$cameras" --view "${views[$1]}" --target "$target" --precision "$precision"
		--texture "$scene/texture-${views[$1]}.y4m" --threads 1)
	[ "$htm" = false ] || planned+=(--htm "${views[1 - $1]}")
}

# Leaves view I's untouched depth, without chroma, in $work/original.y4m, and describes it. A rig's
# has at most 10 bits.
read_original() {
	quietly dcat dcat --chroma 400 -o "$work/original.y4m" "$scene/depth-${views[$1]}.y4m"
	describe_video "$work/original.y4m"
	[[ $rig == true && $BITS -gt 10 ]] || return 0
	quietly dcat dcat --bits 10 -o "$work/original.y4m" "$work/original.y4m"
	describe_video "$work/original.y4m"
}

# check_length VIDEO: it is as long as the video last described.
check_length() {
	local whole=$FRAMES
	describe_video "$1"
	((FRAMES == whole)) || die "its options leave $FRAMES frames of the anchor's $whole"
}

# Leaves view I's depth, as the method would have it coded, in $work/depth.y4m.
prepare_depth() {
	local original=$work/original.y4m planned start=()
	plan_view "$1"
	read_original "$1"
	case $method in
	anchor | untouched) mv "$original" "$work/depth.y4m" ;;
	loop)
		quietly dloop dloop "${planned[@]}" --qp "$qp" --encoder "${job_codec[0]}" \
			${job_codec[1]:+--encode "${job_codec[1]}"} ${job_codec[2]:+--decode "${job_codec[2]}"} \
			"${options[@]}" -o "$work/depth.y4m" "$original"
		;;
	*)
		if [ "$recon" = true ]; then
			encode "$original" "$qp" "$work/bitstream"
			decode "$work/bitstream" "$work/recon.y4m"
			start=(--recon "$work/recon.y4m")
		fi
		quietly dpopt dpopt "${planned[@]}" --method "$method" "${start[@]}" \
			"${options[@]}" -o "$work/depth.y4m" "$original"
		;;
	esac
	check_length "$work/depth.y4m"
}

# Sets $quality to denc's flags for this view.
choose_quality() {
	if [ "$lossless" = true ]; then
		quality=(--lossless)
	elif [ "$suited" = true ]; then
		quality=(--coded-texture "$work/texture-$1.y4m")
	else
		quality=(--qp "$qp")
	fi
}

# run_denc I BITSTREAM: the second view is coded with the first one's decoded depth in sight.
run_denc() {
	local planned other quality
	plan_view "$1"
	if [[ ${#views[@]} -eq 2 && $lossless != true ]]; then
		other=${views[1 - $1]}
		planned+=(--other "$other" --other-texture "$scene/texture-$other.y4m"
			--other-depth "$scene/depth-$other.y4m")
		(($1 == 0)) || planned+=(--other-decoded "$work/decoded-$other.y4m")
		[ "$suited" != true ] || planned+=(--other-coded-texture "$work/texture-$other.y4m")
	fi
	choose_quality "${views[$1]}"
	quietly denc denc "${planned[@]}" "${quality[@]}" --chroma 400 "${options[@]}" -o "$work/made.hevc" "$work/original.y4m"
	mv -- "$work/made.hevc" "$2"
}

# Codes all of a rig's sources. denc is told of the judged view only if there is just one source.
run_denc_on_rig() {
	local told=() quality
	choose_quality '{view}'
	[ ${#views[@]} -gt 1 ] || told=(--target "$target")
	quietly denc denc --cameras "$cameras" --sources "$(IFS=, && echo "${views[*]}")" "${told[@]}" \
		--texture "$scene/texture-{view}.y4m" "${quality[@]}" --chroma 400 --threads 1 "${options[@]}" \
		-o "$work/rig-{view}.hevc" "$scene/depth-{view}.y4m"
}

# Codes view I's depth, adds its size to $bytes, and leaves it decoded in $work.
code_depth() {
	local decoded=$work/decoded-${views[$1]}.y4m bitstream=$work/bitstream line setting=$qp
	if [ "$method" = denc ]; then
		read_original "$1"
		if [ "$rig" = true ]; then
			(($1 > 0)) || run_denc_on_rig
			bitstream=$work/rig-${views[$1]}.hevc
		else
			[ "$suited" != true ] || setting="texture $texture_qp ${job_codec[*]}"
			cached "denc $1 $cameras ${views[*]} $target $precision $htm $setting ${options[*]@Q}" run_denc "$1"
			bitstream=$kept
		fi
		choose_codec denc denc
		decode "$bitstream" "$work/denc.y4m"
		quietly dcat dcat --chroma 400 -o "$decoded" "$work/denc.y4m"
		check_length "$decoded"
	else
		choose_codec "${job_codec[@]}"
		prepare_depth "$1"
		encode "$work/depth.y4m" "$qp" "$bitstream"
		decode "$bitstream" "$decoded"
		[ -n "$ready" ] || quietly 'the codec' "${libexec:?}/compare-levels" "$work/depth.y4m" "$decoded"
		[ -n "$ready" ] || sed "s/^compare-levels: //" "$work/log" | while read -r line; do echo "$program: $line"; done >&2
	fi
	bytes=$((bytes + $(wc -c <"$bitstream")))
}

# shellcheck disable=SC2016
measure_lossless() {
	local i hevc=0 ffv1=0
	for i in "${!views[@]}"; do
		if [ "$method" = denc ]; then
			read_original "$i"
			run_denc "$i" "$work/bitstream"
			hevc=$((hevc + $(wc -c <"$work/bitstream"))) ffv1=$hevc
			continue
		fi
		prepare_depth "$i"
		choose_lossless_x265
		encode "$work/depth.y4m" 0 "$work/bitstream"
		hevc=$((hevc + $(wc -c <"$work/bitstream")))
		choose_codec ffv1 'ffmpeg -v error -i "$IN" -c:v ffv1 -coder 1 -f rawvideo "$OUT"'
		encode "$work/depth.y4m" 0 "$work/bitstream"
		ffv1=$((ffv1 + $(wc -c <"$work/bitstream")))
	done
	figures="\"x265\":$hevc,\"ffv1\":$ffv1"
}

# judge TEXTURE-PREFIX: sets $psnr to the mean quality in dB of the judged views, rendered from these
# textures and the decoded depth.
judge() {
	local view flags=(--luma) figure=.psnr_y
	case $measured in
	chroma) flags=() figure='.psnr_u / 2 + .psnr_v / 2' ;;
	ssim) flags=() figure='[1 - .ssim, 1e-9] | -10 * (max | log10)' ;;
	esac
	for view in "${judged[@]}"; do
		cached "view $cameras ${views[*]} $view $precision $job_renderer" \
			render "$view" "$scene/texture-" "$scene/depth-"
		render "$view" "$1" "$work/decoded-" "$work/view.y4m"
		quietly dpsnr dpsnr "${flags[@]}" --threads 1 -o "$work/psnr.json" "$kept" "$work/view.y4m"
		cat "$work/psnr.json" >&4
	done 4>"$work/all-psnr.json"
	psnr=$(jq -s "map($figure) | add / length" "$work/all-psnr.json" 2>/dev/null) ||
		die "its views have no $measured; they are grey, or too small"
}

encode_texture() {
	encode "$work/texture.y4m" "$texture_qp" "$1"
}

# Codes a view's texture, adds its size to $texture_bytes, and leaves it decoded in $work.
code_texture() {
	choose_codec "${job_codec[@]}"
	quietly dcat dcat --texture -o "$work/texture.y4m" "$scene/texture-$1.y4m"
	cached "texture $1 $texture_qp ${job_codec[*]}" encode_texture
	describe_video "$work/texture.y4m"
	decode "$kept" "$work/texture-$1.y4m"
	texture_bytes=$((texture_bytes + $(wc -c <"$kept")))
}

measure_lossy() {
	local i view bytes=0 texture_bytes=0 psnr
	for view in "${views[@]}"; do
		[ "$texture_qp" = null ] || code_texture "$view"
	done
	for i in "${!views[@]}"; do
		code_depth "$i"
	done
	judge "$scene/texture-"
	figures="\"qp\":$qp,\"bytes\":$bytes,\"psnr\":$psnr"
	[ "$texture_qp" != null ] || return 0
	judge "$work/texture-"
	figures+=",\"texture_qp\":$texture_qp,\"total_bytes\":$((bytes + texture_bytes)),\"total_psnr\":$psnr"
}

run_job() {
	local id job_folder scene cameras views target data precision htm job_renderer cwd
	local method options recon lossless job_codec qp texture_qp judged figures settings rig suited measured
	settings=$(jq -r '@sh "scene=\(.folder) cameras=\(.cameras) views=(\(.views)) target=\(.target)
		judged=(\(.judged // .target // empty | split(",") | map(gsub("^ +| +$"; ""))))
		data=\(.data) precision=\(.precision) htm=\(.htm) job_renderer=\(.renderer) cwd=\(.cwd)
		method=\(.method) options=(\(.options)) recon=\(.recon) lossless=\(.lossless)
		job_codec=(\(.codec // [])) qp=\(.qp) texture_qp=\(.texture_qp) rig=\(.rig) suited=\(.coded_texture)
		measured=\(.quality)"' -- "$1" 2>/dev/null) || true
	[ -n "$settings" ] || die "$1: is not a job that dexp wrote"
	eval "$settings"
	id=$(basename -- "$1" .job)
	job_folder=$(dirname -- "$(realpath -- "$1")")
	program="$program: ${scene##*/} $(IFS=- && echo "${views[*]}") $method"
	cd -- "$cwd" 2>/dev/null || true # only a relative command needs it
	[[ $htm == false || ${#views[@]} -eq 2 ]] || die "HTM's rounding needs two views"
	[[ $rig != true || ($lossless != true && $method =~ ^(anchor|untouched|denc)$) ]] ||
		die "a rig takes only the methods denc and untouched, and the measures depth and total"
	if [ "$lossless" = true ]; then measure_lossless; else measure_lossy; fi
	echo "{\"id\":\"$id\",$figures,\"done\":true}" >"$work/result"
	stage "$work/result" "$job_folder/$id.json"
	publish
}
