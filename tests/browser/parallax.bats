#!/usr/bin/env bats
# samples/parallax.html in headless Chromium. `make browser` runs this.
load ../helpers

# columns FILE: what probe.html logs for it.
columns() {
	local browser
	timeout 90 chromium --headless --no-sandbox --user-data-dir="$PWD/profile-$1" --remote-debugging-pipe \
		--host-resolver-rules='MAP * ~NOTFOUND' --use-angle=swiftshader --enable-unsafe-swiftshader \
		--allow-file-access-from-files --enable-logging=stderr "file://$PWD/probe.html?src=$1" \
		>/dev/null 2>log 3< <(exec sleep 90) 4>/dev/null &
	browser=$!
	while kill -0 $browser && ! grep -q 'columns \[' log; do sleep 0.2; done
	kill $browser
	grep -m 1 -o 'columns \[[^]]*]' log | cut -d ' ' -f 2
}

@test "the near object moves against the far one, in a picture and in a video" {
	cp "$ROOT/samples/parallax.html" "$BATS_TEST_DIRNAME/probe.html" .
	np "
colour, depth = np.full((240, 400, 3), 100, 'u1'), np.zeros((240, 400), 'u1')
colour[:, 80:100] = 0, 255, 0; colour[80:160, 240:300] = 255, 0, 0; depth[80:160, 240:300] = 255
for n in range(4): Image.fromarray(colour).save('colour-%d.png' % n); Image.fromarray(depth).save('depth-%d.png' % n)"
	dmend --beside right colour-0.png depth-0.png -o both.png
	dmend --beside right colour-%d.png depth-%d.png -o both.mp4
	for file in both.png both.mp4; do
		# From one side to the other, each moves by 3% of the width.
		columns $file | tee found
		holds '(.[0] - .[2] - 12 | fabs) <= 3 and (.[3] - .[1] - 12 | fabs) <= 3' found
	done
}
