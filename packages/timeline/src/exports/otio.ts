import { type Clip, DISSOLVE, isClip, nameOf, PAUSE, type Slot, withGaps } from './clips.js';
import { plainPath } from './file-url.js';
import { isNtsc, perSecond } from './rate.js';
import type { Sequence } from './sequence.js';
import type { Warn } from './source.js';
import type { Counting } from './timecode.js';

/** A query, a fragment or an escape, to a reader that takes a path for a URL. */
const URL_SYNTAX = /[?#]|%[\da-f]{2}/i;

function time({ rate }: Counting, frames: number): object {
  return { OTIO_SCHEMA: 'RationalTime.1', rate: perSecond(rate), value: frames };
}

function range(start: object, duration: object): object {
  return { OTIO_SCHEMA: 'TimeRange.1', start_time: start, duration };
}

function item(schema: string, name: string, fields: object): object {
  const defaults = { metadata: {}, source_range: null, effects: [], markers: [], enabled: true };
  return { OTIO_SCHEMA: schema, name, ...defaults, ...fields };
}

function clipOf(sequence: Sequence, clip: Clip): object {
  const { source, inFrame, lengthFrames, speed } = clip;
  const { counting, startFrame } = source;
  const reference = {
    OTIO_SCHEMA: 'ExternalReference.1',
    name: source.name,
    metadata: {},
    available_range: range(time(counting, startFrame), time(counting, source.frameCount)),
    // Resolve does not import a `file:` URL.
    target_url: plainPath(source.media.path),
  };
  const warp = { OTIO_SCHEMA: 'LinearTimeWarp.1', name: '', metadata: {}, effect_name: 'LinearTimeWarp' };
  // The duration is the clip's on the timeline, whatever its speed.
  const used = range(time(counting, startFrame + inFrame), time(sequence, lengthFrames));
  const marker = { OTIO_SCHEMA: 'Marker.2', name: PAUSE, metadata: {}, color: 'ORANGE', marked_range: used };
  return item('Clip.2', nameOf(clip), {
    source_range: used,
    markers: clip.isPause ? [marker] : [],
    effects: speed === 1 ? [] : [{ ...warp, time_scalar: speed }],
    media_references: { DEFAULT_MEDIA: reference },
    active_media_reference_key: 'DEFAULT_MEDIA',
  });
}

function transitionInto(sequence: Sequence, { dissolveFrames }: Clip): object[] {
  if (!dissolveFrames) return [];
  const offsets = { in_offset: time(sequence, 0), out_offset: time(sequence, dissolveFrames) };
  return [{ OTIO_SCHEMA: 'Transition.1', name: DISSOLVE, metadata: {}, transition_type: 'SMPTE_Dissolve', ...offsets }];
}

/** What its `otioimport.cpp` gets wrong without a word. */
function warnOfKdenlive({ lanes, sources }: Sequence, warn: Warn): void {
  for (const { counting, media, name, ruler, startFrame } of sources) {
    const mark = URL_SYNTAX.exec(plainPath(media.path))?.[0];
    if (mark) warn(`Kdenlive will not find ${name}, whose path holds "${mark}". For Kdenlive, rename it first.`);
    if (ruler.picture?.from) warn(`Kdenlive will cut ${name} late, as its picture starts after its sound.`);
    // It subtracts ffmpeg's timecode tag, parsed by OpenTimelineIO, which knows drop-frame only at NTSC rates.
    if (startFrame > 0 && (!media.timecode || (counting.isDropFrame && !isNtsc(counting.rate)))) {
      warn(`Kdenlive cannot read the start time of ${name}. For Kdenlive, add --count-from zero.`);
    }
  }
  if (lanes.some(({ clips }) => clips.some(({ speed }) => speed !== 1))) {
    warn('Kdenlive ignores the speed of a clip. For Kdenlive, cut the pauses or keep them whole.');
  }
}

/** OpenTimelineIO. Its schema has no place for channels, or for the choice of a file's track: they go in metadata. */
export function writeOtio(sequence: Sequence, warn: Warn): string {
  warnOfKdenlive(sequence, warn);
  const gapOf = ({ lengthFrames }: Slot): object =>
    item('Gap.1', '', { source_range: range(time(sequence, 0), time(sequence, lengthFrames)) });
  const childrenOf = (clips: readonly Clip[], isPicture = false): object[] =>
    withGaps(clips).flatMap((slot) =>
      isClip(slot) ? [...(isPicture ? transitionInto(sequence, slot) : []), clipOf(sequence, slot)] : gapOf(slot),
    );
  const pictures = sequence.pictures.map(({ clips }) =>
    childrenOf(
      clips.filter(({ hasVideo }) => hasVideo),
      true,
    ),
  );
  // Kdenlive would play a track that is disabled, so muted sound is left out.
  const sounds = sequence.lanes.flatMap(({ audio, clips, isMuted }) =>
    (isMuted ? [] : audio).map(({ channels, sampleRate }, audioTrack) => ({
      metadata: { hushcut: { audioTrack, channels, sampleRate } },
      children: childrenOf(clips.filter(({ source }) => source.media.audio[audioTrack])),
    })),
  );
  const tracks = [
    ...pictures.map((children, index) => item('Track.1', `V${index + 1}`, { kind: 'Video', children })),
    ...sounds.map((fields, index) => item('Track.1', `A${index + 1}`, { kind: 'Audio', ...fields })),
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
