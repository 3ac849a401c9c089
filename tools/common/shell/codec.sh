# shellcheck shell=bash disable=SC2016
# Encoders and decoders, run as programs. A command is shell text that takes its files and settings
# from the environment, so no file name is ever parsed as shell.

X265='x265 --preset medium --tune psnr --no-info --keyint 24 --bframes 7 --frame-threads 1'
X265+=' --range full --lookahead-slices 0 --log-level error --no-progress --output-depth "$BITS"'
X265+=' --y4m "$IN" -o "$OUT"'
# x264 cannot leave out the 600 bytes that name its settings, so ffmpeg takes them out.
X264='x264 --preset medium --tune psnr --keyint 24 --bframes 7 --threads 1 --cpu-independent'
X264+=' --input-range pc --range pc --log-level error --no-progress --output-csp "i$CHROMA"'
X264+=' --output-depth "$BITS" --qp "$QP" --muxer raw -o "$OUT.264" "$IN" && ffmpeg -v error -f h264'
X264+=' -i "$OUT.264" -c copy -bsf:v filter_units=remove_types=6 -f h264 "$OUT"'
# Before -i, -color_range only declares the range. After it, ffmpeg 7 converts the samples.
AV1='ffmpeg -v error -color_range pc -i "$IN" -c:v libaom-av1 -cpu-used 6 -crf "$QP" -b:v 0 -g 24'
AV1+=' -threads 1 -f obu "$OUT"'
FFMPEG_DECODE='-i "$IN" -strict -1 -f yuv4mpegpipe "$OUT"'

# choose_codec NAME [ENCODE [DECODE]]: a ready encoder, or with ENCODE the user's own, for which
# $ready is empty.
choose_codec() {
	local demuxer=''
	codec=$1 encode_command=${2:-} decode_command=${3:-} ready='' highest_qp=1000000
	if [ -z "$encode_command" ]; then
		ready=$codec
		case $codec in
		x265) encode_command="$X265"' --qp "$QP"' demuxer=hevc codec_bits='8 10 12' highest_qp=51 ;;
		x264) encode_command=$X264 demuxer=h264 codec_bits='8 10' highest_qp=81 ;;
		av1) encode_command=$AV1 demuxer=obu codec_bits='8 10 12' highest_qp=63 ;;
		*) usage_error "unknown encoder \"$codec\", expected x265, x264 or av1, or --encode" ;;
		esac
		command -v "${encode_command%% *}" >/dev/null ||
			die "encoder $codec: ${encode_command%% *} is not installed, or not in PATH"
	fi
	if [ -z "$decode_command" ]; then
		need ffmpeg
		decode_command="ffmpeg -v error ${demuxer:+-f $demuxer} $FFMPEG_DECODE"
	fi
}

choose_lossless_x265() {
	choose_codec x265
	encode_command="$X265 --lossless"
}

# The QP of HEVC that is about as coarse. An encoder that we do not know is taken to count alike.
as_hevc_qp() {
	local qp=$1
	[ "$ready" != av1 ] || qp=$((12 + qp * 11 / 20))
	[ "$ready" != x264 ] || qp=$((qp - 6 * (BITS - 8)))
	echo $((qp > 51 ? 51 : qp))
}

# Describes a video, for the commands.
describe_video() {
	quietly "reading $1" "${libexec:?}/describe-video" -o "${work:?}/described" -- "$1"
	read -r WIDTH HEIGHT BITS CHROMA FRAMES FPS <"$work/described"
	export WIDTH HEIGHT BITS CHROMA FRAMES FPS
}

# What a ready encoder cannot take is refused here, since x265 would hang or crash on it.
check_encodable() {
	local top=$highest_qp
	[ -n "$ready" ] || return 0
	[[ " $codec_bits " == *" $BITS "* ]] ||
		die "encoder $codec takes $codec_bits bits, and the video has $BITS; convert it with dcat --bits 10, or use denc"
	[ "$ready" != x264 ] || top=$((69 + 6 * (BITS - 8)))
	(($1 <= top)) || die "encoder $codec takes a QP up to $top at $BITS bits, not $1"
	[[ $ready == av1 || $CHROMA == 4[04][04] ]] ||
		((WIDTH % 2 == 0 && (HEIGHT % 2 == 0 || CHROMA == 422))) ||
		die "encoder $codec needs an even size for chroma $CHROMA, not ${WIDTH}x$HEIGHT; depth can have --chroma 400"
	[[ $ready != x264 || $BITS -eq 8 ]] || ((WIDTH % 2 == 0)) ||
		die "encoder $codec needs an even width for $BITS bits, not $WIDTH"
	[ "$ready" = x265 ] || return 0
	((WIDTH >= 64 && HEIGHT >= 64)) ||
		die "encoder $codec needs at least 64x64, and the video is ${WIDTH}x$HEIGHT; denc takes any size"
	((WIDTH <= 8192 && HEIGHT <= 4320)) ||
		die "encoder $codec takes at most 8192x4320, and the video is ${WIDTH}x$HEIGHT"
	((FPS >= 1 && FPS <= 300)) || die "encoder $codec takes 1 to 300 frames a second, not $FPS; give --fps"
}

# encode VIDEO QP BITSTREAM
encode() {
	describe_video "$1"
	check_encodable "$2"
	if [[ $encode_command == *RAW* ]]; then
		dcat --texture --container raw --chroma 420 -o "${work:?}/encoder-input.yuv" "$1"
	fi
	rm -f -- "$3"
	IN=$1 RAW=$work/encoder-input.yuv QP=$2 OUT=$3 quietly "encoder $codec" sh -c "$encode_command"
	! work_is_full || die "encoder $codec could not write its bitstream"
	[ -s "$3" ] || die "encoder $codec wrote no bitstream"
}

# decode BITSTREAM VIDEO: of the video last described. The decoder may write Y4M or raw video.
decode() {
	local format=yuv420p
	rm -f -- "$2"
	IN=$1 OUT=$2 quietly "the decoder for $codec" sh -c "$decode_command"
	[ -s "$2" ] || die "the decoder for $codec wrote no video"
	! cmp -s -n 9 "$2" <(echo YUV4MPEG2) || return 0
	(($(wc -c <"$2") != FRAMES * WIDTH * HEIGHT * (BITS > 8 ? 2 : 1))) || format=gray
	((BITS == 8)) || format+=${BITS}le
	quietly "reading what the decoder for $codec wrote" \
		dcat --size "${WIDTH}x$HEIGHT" --format "$format" --container y4m -o "$2" "$2"
}
