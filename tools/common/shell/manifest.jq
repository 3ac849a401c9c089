# From dexp's manifest to its jobs. dexp(1) describes the manifest.

def refuse($what; $expected): error("\($what) is \(tojson[:60]), expected \($expected)");

def only($what; $known):
  if type != "object" then refuse($what; "an object")
  else (keys - $known) as $odd
    | if $odd == [] then . else error("\($what) has the unknown key \"\($odd[0])\"; its keys are \($known | join(", "))") end
  end;

def text($what):
  if type == "string" and test("\\A[^[:cntrl:]]+\\z") then . else refuse($what; "text on one line") end;
def name($what): if type == "number" then tostring else text($what) end;
def flag($what): if type == "boolean" then . else refuse($what; "true or false") end;
def one_of($what; $values): if IN($values[]) then . else refuse($what; $values | map(tostring) | join(" or ")) end;
def list($what; $least):
  if type == "array" and length >= $least then . else refuse($what; "a list of \($least) or more") end;
def distinct($what): if length == (unique | length) then . else error("\($what) has an item twice") end;
def qp_list($what; $least):
  list($what; $least) | distinct($what)
  | map(if type == "number" and . == floor and . >= 0 and . <= 1000 then . else refuse("an item of " + $what; "a whole number from 0") end);

# One view or a list of them, as --target takes it.
def view_list($what):
  if type == "array" then list($what; 1) | map(name("an item of " + $what)) | distinct($what) | join(",") else name($what) end;

def rig:
  only("a rig"; ["sources", "truth"])
  | {views: (.sources | list("sources"; 1) | map(name("a source"))), target: (.truth | view_list("truth")), rig: true};

def pair:
  if type == "object" and has("sources") then rig
  else only("a pair"; ["views", "target", "judged"])
    | {views: (.views | list("views"; 1) | if length <= 2 then map(name("a view")) else refuse("views"; "one view or two") end),
       target: (.target | view_list("target"))}
      + if has("judged") then {judged: (.judged | view_list("judged"))} else {} end
  end;

def scene:
  (if type == "string" then {folder: .} else . end)
  | only("a scene"; ["name", "folder", "cameras", "pairs"])
  | .folder |= text("folder")
  | if has("name") then .name |= name("a scene's name") else . end
  | if .cameras then .cameras |= text("cameras") else . end
  | if has("pairs") then .pairs |= (list("pairs"; 1) | map(pair)) else . end;

# What a method takes from the manifest unless it says otherwise.
def inherited: {encoder: "x265", encode: null, decode: null, qps: [34, 39, 42, 45], anchor_qps: [30, 48],
  texture_qps: [25, 30, 35, 40], measures: ["depth", "total", "lossless"], anchor_options: null};

def codec:
  [(if .encode then .encoder | text("encoder") else .encoder | one_of("encoder"; ["x265", "x264", "av1"]) end),
   (.encode, .decode | if . then text("a command") else "" end)];

def method($defaults):
  (if type == "string" then {method: .} else . end)
  | only("a method"; ["name", "method", "options", "recon", "coded_texture"] + (inherited | keys))
  | {name: .method, options: [], recon: false} + $defaults + .
  | .method |= one_of("method"; ["dnose", "add", "odc", "loop", "denc", "untouched"])
  | .name |= name("a method's name")
  | .options |= (list("options"; 0) | map(name("an option")))
  | .recon |= flag("recon")
  | if has("coded_texture") then .coded_texture |= flag("coded_texture") else . end
  | .measures |= (list("measures"; 1) | map(one_of("a measure"; inherited.measures)))
  | if .anchor_options then .anchor_options |= (list("anchor_options"; 0) | map(name("an option"))) else . end
  | if IN(.method; "loop", "untouched") or .recon or .anchor_options
      or (.method == "denc" and any(.options[]; test("^--(method|free)"))) then .measures -= ["lossless"] else . end
  | if .coded_texture and (.method != "denc" or (.measures | index("total") | not))
    then error("method \(.name) has coded_texture, which needs denc and the measure total") else . end
  | if .measures == [] then error("method \(.name) has no lossless size, and no other measure") else . end
  | .qps |= qp_list("qps"; 2)
  | .anchor_qps |= qp_list("anchor_qps"; 0)
  | .texture_qps |= qp_list("texture_qps"; 0)
  | if .measures | index("total") | not then .texture_qps = []
    elif (.texture_qps | length) != (.qps | length) then error("texture_qps has \(.texture_qps | length) items and qps \(.qps | length); they go in pairs")
    else . end
  | if IN(.method; "denc", "untouched") and .recon then error("method \(.name) cannot start from decoded depth") else . end
  | if .method == "untouched" and .options != [] then error("method \(.name) has no options; give it an encode command") else . end
  | .codec = codec
  | .anchor_codec = (if .method == "untouched" then $defaults else . end | codec);

def settings($renderer):
  only("the manifest"; ["format", "scenes", "methods", "precision", "renderer", "htm", "quality"] + (inherited | keys))
  | (.format // empty | one_of("format"; ["depthopt-experiment/1"]) | empty),
    ((inherited + with_entries(select(.key | in(inherited)))) as $defaults
    | {scenes: (.scenes | list("scenes"; 1) | map(scene)),
       methods: (.methods // ["dnose", "add", "odc", (select($defaults.measures != ["lossless"]) | "loop")] | list("methods"; 1) | map(method($defaults))),
       precision: (.precision // 2 | one_of("precision"; [1, 2, 4])),
       htm: (.htm // false | flag("htm")),
       quality: (.quality // "luma" | one_of("quality"; ["luma", "chroma", "ssim"])),
       renderer: (if $renderer != "" then $renderer else .renderer // "dsynth" | text("renderer") end)}
    | (.methods | map(.name) | distinct("the list of methods' names") | empty), .);

# A method's points, and those of its anchor, which is the untouched depth unless it has options for denc.
def points:
  . as $m
  | {anchor: false, method, options, recon} + ({coded_texture} | select(.coded_texture) // {}),
    {anchor: true, method: (if .anchor_options then "denc" else "anchor" end), options: (.anchor_options // []), recon: false}
  | (select($m.measures | index("lossless")) + {lossless: true}),
    (select($m.measures - ["lossless"] != []) + {codec: (if .anchor then $m.anchor_codec else $m.codec end)}
     | . + ($m.qps | keys[] | {qp: $m.qps[.], texture_qp: $m.texture_qps[.]}),
       select(.anchor) + (($m.anchor_qps - $m.qps)[] | {qp: ., texture_qp: null}));

# The working folder comes last in a job, and is not part of its name.
def jobs:
  . as $e
  | [range(.pairs | length) as $pair | range(.methods | length) as $method
     | .methods[$method] | points
     | {place: {$pair, $method, anchor},
        spec: (del(.anchor) + ($e.pairs[$pair] | del(.scene, .frames, .seconds)) + ($e | {precision, htm, quality, renderer, cwd}))}]
  # An anchor that also codes the texture serves the methods that do not.
  | . as $all
  | .[]
  | if .place.anchor and .spec.qp and .spec.texture_qp == null then
      (.spec | del(.texture_qp)) as $plain
      | .spec = (first($all[].spec | select(.texture_qp and del(.texture_qp) == $plain)) // .spec)
    else . end;
