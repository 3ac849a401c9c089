# Bash completion for the depthopt commands. Flags and their choices come from --help.
# shellcheck shell=bash

_depthopt() {
	local word=$2 before=$3 help choices
	help=$("$1" --help 2>/dev/null)
	if [[ $word == -* ]]; then
		choices=$(sed -n 's/^  \(-[a-z-]*\).*/\1/p' <<<"$help")
	else
		choices=$(awk -v flag="$before" '$1 == flag && $2 ~ /\|/ { gsub(/\|/, " ", $2); print $2 }' <<<"$help")
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _depthopt dbag dbd dcat ddisp denc dexp dloop dmend docc dpack dpopt dpsnr drange dsample dsynth
