import type { Clip } from './clips.js';
import { plainPath } from './file-url.js';
import { perSecond } from './rate.js';
import type { Sequence, Warn } from './sequence.js';

/** A query, a fragment or an escape, to a reader that takes a path for a URL. */
const URL_SYNTAX = /[?#]|%[\da-f]{2}/i;

function time({ rate }: Sequence, frames: number): object {
  return { OTIO_SCHEMA: 'RationalTime.1', rate: perSecond(rate), value: frames };
}

function sourceRange(sequence: Sequence, inFrame: number, lengthFrames: number): object {
  return {
    OTIO_SCHEMA: 'TimeRange.1',
    start_time: time(sequence, sequence.sourceStartFrame + inFrame),
    duration: time(sequence, lengthFrames),
  };
}

function item(schema: string, name: string, fields: object): object {
  const defaults = { metadata: {}, source_range: null, effects: [], markers: [], enabled: true };
  return { OTIO_SCHEMA: schema, name, ...defaults, ...fields };
}

function clipOf(sequence: Sequence, { inFrame, lengthFrames, speed }: Clip): object {
  const reference = {
    OTIO_SCHEMA: 'ExternalReference.1',
    name: sequence.name,
    metadata: {},
    available_range: sourceRange(sequence, 0, sequence.sourceFrameCount),
    // Resolve does not import a `file:` URL.
    target_url: plainPath(sequence.media.path),
  };
  const warp = { OTIO_SCHEMA: 'LinearTimeWarp.1', name: '', metadata: {}, effect_name: 'LinearTimeWarp' };
  return item('Clip.2', sequence.name, {
    // The duration is the clip's on the timeline, whatever its speed.
    source_range: sourceRange(sequence, inFrame, lengthFrames),
    effects: speed === 1 ? [] : [{ ...warp, time_scalar: speed }],
    media_references: { DEFAULT_MEDIA: reference },
    active_media_reference_key: 'DEFAULT_MEDIA',
  });
}

/** What its `otioimport.cpp` gets wrong without a word. */
function warnOfKdenlive(sequence: Sequence, warn: Warn): void {
  const { clips, isDropFrame, media, name, sourceCounting, sourceStartFrame } = sequence;
  const mark = URL_SYNTAX.exec(plainPath(media.path))?.[0];
  if (mark) warn(`Kdenlive will not find ${name}, whose path holds "${mark}". For Kdenlive, rename it first.`);
  if (clips.some(({ speed }) => speed !== 1)) {
    warn('Kdenlive ignores the speed of a clip. For Kdenlive, cut the pauses or keep them whole.');
  }
  // It subtracts ffmpeg's timecode tag, parsed by OpenTimelineIO, which knows drop-frame only at NTSC rates.
  if (sourceStartFrame > 0 && (!media.timecode || sourceCounting.isDropFrame !== isDropFrame)) {
    warn(`Kdenlive cannot read the start time of ${name}. For Kdenlive, add --count-from zero.`);
  }
}

/** OpenTimelineIO. Its schema has no place for channels, or for the choice of a file's track: they go in metadata. */
export function writeOtio(sequence: Sequence, warn: Warn): string {
  warnOfKdenlive(sequence, warn);
  const { video, audio } = sequence.media;
  const children = sequence.clips.map((clip) => clipOf(sequence, clip));
  const tracks = [
    ...(video ? [item('Track.1', 'V1', { kind: 'Video', children })] : []),
    ...audio.map(({ channels, sampleRate }, audioTrack) => {
      const metadata = { hushcut: { audioTrack, channels, sampleRate } };
      return item('Track.1', `A${audioTrack + 1}`, { kind: 'Audio', metadata, children });
    }),
  ];
  const timeline = {
    OTIO_SCHEMA: 'Timeline.1',
    name: sequence.name,
    metadata: {},
    global_start_time: time(sequence, 0),
    tracks: item('Stack.1', 'tracks', { children: tracks }),
  };
  return `${JSON.stringify(timeline, undefined, 2)}\n`;
}
