# From dexp's finished jobs to its results, its table and the data of its plots.

# A row for each pair and method, with the figures of its jobs.
def rows($index; $figures):
  . as $e
  | {format: "depthopt-results/1", renderer, precision, htm, quality,
     rows: ([$index, $figures] | transpose | map(.[0] + {figures: (.[1] | del(.id, .done))})
       | group_by([.pair, .method])
       | map($e.methods[.[0].method] as $m
         | def side($anchor): map(select(.anchor == $anchor).figures);
           def lossy($anchor): side($anchor) | map(select(.qp)) | sort_by(.qp);
           def lossless($anchor; $coder): side($anchor)[][$coder] // empty;
           {pair: .[0].pair} + ($e.pairs[.[0].pair] | {scene, views, target, frames, seconds} + ({judged} | select(.judged) // {}))
           + {method: $m.name, encoder: (if $m.anchor_options then ["denc"] + $m.anchor_options | join(" ") else $m.anchor_codec[0] end),
              measures: $m.measures,
              points: lossy(false), anchor: lossy(true)}
           + if $m.measures | index("lossless") | not then {} else
               {lossless: ([("x265", "ffv1") as $coder
                 | {bytes: lossless(false; $coder), anchor_bytes: lossless(true; $coder)}
                 | {($coder): (. + {change: (100 * (.bytes / .anchor_bytes - 1))})}] | add)}
             end))};

# As a table for dbd, with the bytes in this unit.
def curve($measure; $unit):
  map(if $measure == "depth" then [.bytes, .psnr, .qp] else select(.total_bytes) | [.total_bytes, .total_psnr, .qp] end
      | .[0] /= $unit | @tsv)
  | ["rate\tpsnr\tqp"] + .;
def curve($measure): curve($measure; 1);

# Coarse points of a stock encoder can fall out of order. Without those that another beats in both
# bytes and quality, the anchor rises and is no easier to beat.
def frontier($measure):
  (if $measure == "depth" then ["bytes", "psnr"] else ["total_bytes", "total_psnr"] end) as [$rate, $quality]
  | map(select(.[$rate])) as $all
  | [$all[] | . as $p | select(any($all[]; .[$rate] < $p[$rate] and .[$quality] >= $p[$quality]) | not)]
  | if length < 2 then $all else . end;

def curves:
  .rows | to_entries[] | .key as $row | .value | (.measures - ["lossless"])[] as $measure
  | {$row, $measure, anchor: (.anchor | frontier($measure) | curve($measure)), test: (.points | curve($measure))};

def figures: [
  {key: "depth_bd_rate", title: "Depth BD-rate (%)", measure: "depth", path: ["depth", "bd_rate"]},
  {key: "total_bd_rate", title: "Total BD-rate, texture and depth (%)", measure: "total", path: ["total", "bd_rate"]},
  {key: "lossless_x265", title: "Lossless size, x265 (%)", measure: "lossless", path: ["lossless", "x265", "change"]},
  {key: "lossless_ffv1", title: "Lossless size, FFV1 (%)", measure: "lossless", path: ["lossless", "ffv1", "change"]}];

def in_order: reduce .[] as $item ([]; if any(.[]; . == $item) then . else . + [$item] end);

# A mean is null if any of its figures is missing.
def results($deltas):
  reduce $deltas[] as $d (.; .rows[$d.row][$d.measure] = $d.delta)
  | .rows as $rows
  | .means = [($rows | map(.method) | in_order[]) as $method
      | [$rows[] | select(.method == $method)] as $own
      | {$method} + ([figures[] as $f | select($own[0].measures | index($f.measure))
        | {($f.key): ($own | map(getpath($f.path)) | if all then add / length else null end)}] | add)];

def plain: gsub("(?<c>[|<>&*`\\[\\]\\\\])"; "\\\(.c)");
def percent:
  if . == null then "n/a"
  else (. * 10 | round) as $tenths | ($tenths | fabs) as $size
    | "\(if $tenths < 0 then "-" elif $tenths > 0 then "+" else "" end)\($size / 10 | floor).\($size % 10)"
  end;

# The first two columns stand to the left, and the figures to the right.
def markdown:
  (transpose | map(map(length) + [3] | max)) as $widths
  | def line: [to_entries[] | ((" " * ($widths[.key] - (.value | length))) // "") as $pad
      | if .key < 2 then .value + $pad else $pad + .value end] | "| \(join(" | ")) |";
    (.[0] | line),
    ($widths | to_entries | map("-" * (.value - 1) + if .key < 2 then "-" else ":" end) | line),
    (.[1:][] | line);

def is_narrow: .overlap? and .overlap < 0.5;

def table:
  . as $results
  | (figures[] as $f
     | [.rows[] | select(.measures | index($f.measure))] | select(length > 0) | group_by(.pair)
     | "## \($f.title)", "",
       ([["Test sequence", "Input views", "Target"] + (.[0] | map(.method | plain))]
        + map([(.[0] | (.scene, (.views | join("-")), .judged // .target) | plain),
               (.[] | (getpath($f.path) | percent) + if .[$f.measure] | is_narrow then "*" else "" end)])
        + [["mean", "", ""] + [$results.means[] | select(has($f.key))[$f.key] | percent]]
        | markdown),
       ""),
    (.rows[] | ("depth", "total") as $measure | select(.[$measure] | is_narrow)
     | "\(.scene) \(.views | join("-")), \(.method), \($measure): the curves overlap in only \(.[$measure].overlap * 100 | floor)% of their PSNR span"
     | "\\* " + plain, ""),
    (.rows[] | ("depth", "total") as $measure | select(.[$measure].error)
     | "n/a: \(.scene) \(.views | join("-")), \(.method), \($measure): \(.[$measure].error)" | plain);

# A plot has one anchor, and the seven curves that dbd can set beside it. A label is also the name
# of a file.
def plots:
  .rows | group_by(.pair)[] | ("depth", "total") as $measure
  | map(select(.[$measure].bd_rate)) | [group_by(.anchor | curve($measure))[] | range(0; length; 7) as $at | .[$at:$at + 7]]
  | to_entries[] | .key as $part | .value
  | .[0] as $first
  | (if $first.frames > 1 then ["kbit/s", 125 * $first.seconds] else ["bytes", 1] end) as [$unit_name, $unit]
  | {file: ("\($first.pair + 1)-\($first.scene[:60])-\($first.views | join("-"))-\($measure)\(if $part > 0 then "-\($part + 1)" else "" end).svg"
       | gsub("[^A-Za-z0-9._-]"; "_")),
     title: "\($first.scene): view \($first.judged // $first.target) from \($first.views | join(" and ")), \($first.encoder)",
     axis: "\(if $measure == "depth" then "depth" else "texture and depth" end), \($unit_name)",
     labels: (["anchor"] + map(.method[:60] | gsub("/"; "\u2215")
       | if IN(".", "..", "-", "anchor") then . + " " else . end)),
     rows: ([($first.anchor | frontier($measure)), .[].points] | map(curve($measure; $unit) | join("\n")))};
