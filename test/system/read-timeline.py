"""Reads the timeline on stdin with one of OpenTimelineIO's adapters, and prints its clips as JSON, in frames."""

import json
import sys

import opentimelineio as otio

adapter, rate = sys.argv[1], float(sys.argv[2])
read = otio.adapters.read_from_string(sys.stdin.read(), adapter, **({"rate": rate} if adapter == "cmx_3600" else {}))
timeline = read if isinstance(read, otio.schema.Timeline) else read.find_children(otio.schema.Timeline)[0]


def frames(time):
    return round(time.value_rescaled_to(rate), 2)


rows = []
for track in timeline.tracks:
    for clip in track.find_clips():
        if track.enabled and clip.enabled:
            placed = clip.range_in_parent()
            start = clip.source_range.start_time
            rows.append([track.kind, clip.name, frames(placed.start_time), frames(placed.duration), frames(start)])
    for transition in track.find_children(otio.schema.Transition):
        placed = transition.range_in_parent()
        rows.append([track.kind, transition.transition_type, frames(placed.start_time), frames(placed.duration)])
json.dump(rows, sys.stdout)
