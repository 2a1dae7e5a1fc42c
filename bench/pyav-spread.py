"""32 evenly spread frames at 398x224, by seeking in process. Prints how many bytes of RGB that gives."""
import os
import sys

import av

with av.open(sys.argv[1]) as container:
    stream = container.streams.video[0]
    stream.thread_type = "AUTO"
    total = 0
    for n in range(32):
        index = int((n + 0.5) * stream.frames / 32)
        pts = int(index / stream.average_rate / stream.time_base)
        container.seek(pts, stream=stream)
        frame = next(frame for frame in container.decode(stream) if frame.pts >= pts)
        total += frame.to_ndarray(width=398, height=224, format="rgb24").nbytes
    print(total, flush=True)
    # PyAV 10 can hang while it shuts down a threaded decoder that has not been drained.
    os._exit(0)
