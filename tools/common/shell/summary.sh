# shellcheck shell=bash
# From dexp's finished jobs to results.json, table.md and the plots.
# shellcheck disable=SC2016

results_jq() {
	jq -L "${libexec:?}" "${@:2}" "include \"results\"; $1"
}

# Prints what dbd says of one method's curve against its anchor, or why it refuses.
compare_curves() {
	jq -r '.anchor[]' <<<"$1" >"${work:?}/anchor"
	jq -r '.test[]' <<<"$1" >"$work/test"
	if (cd "$work" && dbd anchor test >delta.json 2>./log); then
		jq -c --argjson curves "$1" '($curves | {row, measure}) + {delta: {bd_rate, bd_psnr, overlap}}' "$work/delta.json"
	else
		jq -c --rawfile said "$work/log" '{row, measure, delta: {error: ($said | ltrimstr("dbd: ") | rtrimstr("\n"))}}' <<<"$1"
	fi
}

# dbd labels a curve by the name of its file.
draw_plot() {
	local file title axis labels rows i
	eval "$(jq -r '@sh "file=\(.file) title=\(.title) axis=\(.axis) labels=(\(.labels)) rows=(\(.rows))"' <<<"$1")"
	mkdir -p "$work/curves"
	for i in "${!labels[@]}"; do
		echo "${rows[i]}" >"$work/curves/${labels[i]}"
	done
	(cd "$work/curves" && quietly dbd dbd --svg "${folder:?}/plots/$file" --title "$title" \
		--rate-label "$axis" -- "${labels[@]}")
}

summarise() {
	local id line
	while read -r id; do
		is_done "$id" || die "$folder/jobs/$id.json is missing; do all machines share this folder?"
		cat "$folder/jobs/$id.json"
	done < <(jq -r .id "$work/index") >"$work/figures"
	results_jq 'rows($index; $figures)' -c --slurpfile index "$work/index" \
		--slurpfile figures "$work/figures" <"$work/experiment.json" >"$work/rows.json"
	results_jq curves -c <"$work/rows.json" >"$work/curves.json"
	while read -r line; do
		compare_curves "$line"
	done <"$work/curves.json" >"$work/deltas"
	results_jq 'results($deltas)' --slurpfile deltas "$work/deltas" <"$work/rows.json" >"$work/results.json"
	results_jq table -r <"$work/results.json" >"$work/table.md"
	results_jq plots -c <"$work/results.json" >"$work/plots.json"
	while read -r line; do
		draw_plot "$line"
	done <"$work/plots.json"
	stage "$work/results.json" "$folder/results.json"
	stage "$work/table.md" "$folder/table.md"
	publish
	stage "$work/table.md" -
}
