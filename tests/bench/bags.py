"""usage: bags.py CLIP TIMES  Writes a zstd bag of a clip's frames, so many times over, to standard
output. A chunk ends with the image that brings it past 768 KiB, which is ROS 2's default."""
import sys
from pathlib import Path

import cv2
from bag import channel, chunk, image, message, schema, whole

frames = [cv2.imread(str(name), cv2.IMREAD_UNCHANGED) for name in sorted(Path(sys.argv[1]).glob("*.png"))]
messages = [message(1, number, image(frame, "16UC1")) for number, frame in enumerate(frames)]
each = 768 * 1024 // len(messages[0]) + 1
chunks = [chunk(messages[first : first + each], "zstd") for first in range(0, len(messages), each)]
sys.stdout.buffer.write(whole([schema(1, "sensor_msgs/msg/Image"), channel(1, 1, "/depth")] + chunks * int(sys.argv[2])))
