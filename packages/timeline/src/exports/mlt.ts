import { type Clip, isClip, nameOf, withGaps } from './clips.js';
import { countChannels } from './media.js';
import type { Lane, Sequence } from './sequence.js';
import type { Warn } from './source.js';
import { toXmlCharacters, writeXml, type XmlElement } from './xml.js';

/** The range that the timewarp producer documents. */
const [MIN_SPEED, MAX_SPEED] = [0.01, 20];
const NO_STREAM = -1;

interface Track {
  readonly name: string;
  readonly clips: readonly Clip[];
  readonly hasVideo: boolean;
  /** Which of a file's sound tracks it plays. */
  readonly audioTrack: number;
  readonly isMuted: boolean;
}

function toTrack({ clips, isMuted }: Lane, name: string, hasVideo: boolean, audioTrack: number): Track {
  const played = clips.filter((clip) => (hasVideo && clip.hasVideo) || clip.source.media.audio[audioTrack]);
  return { name, clips: played, hasVideo, audioTrack, isMuted };
}

/** A picture goes with its first sound track, and each other sound track by itself. */
function tracksOf({ lanes, pictures }: Sequence): Track[] {
  const sounds = lanes.flatMap((lane) =>
    lane.audio.map((_, audioTrack) => ({ lane, audioTrack })).slice(lane.hasVideo ? 1 : 0),
  );
  return [
    ...pictures.map((lane, index) => toTrack(lane, `V${index + 1}`, true, 0)),
    ...sounds.map(({ lane, audioTrack }, index) => toTrack(lane, `A${index + 1}`, false, audioTrack)),
  ];
}

function hiddenOf({ hasVideo, isMuted }: Track): string | undefined {
  if (hasVideo) return isMuted ? 'audio' : undefined;
  return isMuted ? 'both' : 'video';
}

function properties(values: Readonly<Record<string, string | number>>): XmlElement[] {
  return Object.entries(values).map(([name, value]) => ({ '@name': name, '#text': `${value}` }));
}

/** MLT's out-point is the last frame used. */
const range = (inFrame: number, frames: number): XmlElement => ({ '@in': inFrame, '@out': inFrame + frames - 1 });

function profileOf({ picture, rate }: Sequence): XmlElement {
  const { width, height, firstField, sampleAspect = { num: 1, den: 1 } } = picture;
  return {
    '@width': width,
    '@height': height,
    '@progressive': firstField ? 0 : 1,
    '@sample_aspect_num': sampleAspect.num,
    '@sample_aspect_den': sampleAspect.den,
    '@display_aspect_num': width * sampleAspect.num,
    '@display_aspect_den': height * sampleAspect.den,
    '@frame_rate_num': rate.num,
    '@frame_rate_den': rate.den,
    '@colorspace': Math.min(width, height) > 576 ? 709 : 601,
  };
}

const producerId = ({ name }: Track, clipIndex: number): string => `${name}_${clipIndex + 1}`;
const dissolveId = (track: Track, clipIndex: number): string => `into_${producerId(track, clipIndex)}`;

/** One for each clip, because Shotcut attaches a clip's filters to its producer. */
function producerOf(track: Track, clip: Clip, index: number): XmlElement {
  const { speed, retimedFrameCount } = clip;
  const { path, video, audio } = clip.source.media;
  const sound = audio[track.audioTrack];
  const property = properties({
    length: retimedFrameCount,
    ...(speed === 1
      ? { mlt_service: 'avformat', resource: path }
      : { mlt_service: 'timewarp', resource: `${speed}:${path}`, warp_pitch: 1 }),
    video_index: track.hasVideo && clip.hasVideo ? (video?.streamIndex ?? 0) : NO_STREAM,
    audio_index: sound ? (sound.streamIndex ?? track.audioTrack + (video ? 1 : 0)) : NO_STREAM,
    ...(clip.isPause && { 'shotcut:caption': nameOf(clip) }),
  });
  return { '@id': producerId(track, index), ...range(0, retimedFrameCount), property };
}

/** As Shotcut has it, a tractor that takes the place of the clip's first frames. */
function dissolveInto(track: Track, { dissolveFrames, retimedInFrame }: Clip, index: number): XmlElement[] {
  const before = track.clips[index - 1];
  if (!track.hasVideo || !dissolveFrames || !before) return [];
  const under = {
    '@producer': producerId(track, index - 1),
    '@hide': 'audio',
    ...range(before.retimedInFrame + before.lengthFrames, dissolveFrames),
  };
  return [
    {
      '@id': dissolveId(track, index),
      ...range(0, dissolveFrames),
      property: properties({ 'shotcut:transition': 'lumaMix' }),
      track: [under, { '@producer': producerId(track, index), ...range(retimedInFrame, dissolveFrames) }],
      transition: {
        ...range(0, dissolveFrames),
        property: properties({ mlt_service: 'luma', a_track: 0, b_track: 1 }),
      },
    },
  ];
}

function entriesOf(track: Track, clip: Clip, index: number): XmlElement[] {
  const frames = (track.hasVideo && clip.dissolveFrames) || 0;
  const rest = {
    '@producer': producerId(track, index),
    ...range(clip.retimedInFrame + frames, clip.lengthFrames - frames),
  };
  return frames ? [{ '@producer': dissolveId(track, index), ...range(0, frames) }, rest] : [rest];
}

function playlistOf(track: Track): XmlElement {
  let index = 0;
  return {
    '@id': track.name,
    property: properties({ [track.hasVideo ? 'shotcut:video' : 'shotcut:audio']: 1, 'shotcut:name': track.name }),
    '#children': withGaps(track.clips).map((slot) =>
      isClip(slot) ? { entry: entriesOf(track, slot, index++) } : { blank: { '@length': slot.lengthFrames } },
    ),
  };
}

/** MLT XML, laid out as Shotcut's timelines are: a black track at the bottom, into which all sound is mixed. */
export function writeMlt(sequence: Sequence, warn: Warn): string {
  const { lanes, lengthFrames, name, sources } = sequence;
  const extreme = lanes.flatMap(({ clips }) => clips).find(({ speed }) => speed < MIN_SPEED || speed > MAX_SPEED);
  if (extreme) warn(`speed ${extreme.speed} is outside MLT's range of ${MIN_SPEED} to ${MAX_SPEED}, and may not play.`);
  for (const source of sources.filter(({ media }) => toXmlCharacters(media.path) !== media.path)) {
    warn(`the path of ${source.name} has a character that XML cannot hold. Rename the file, and export again.`);
  }
  const tracks = tracksOf(sequence);
  const channels = Math.max(0, ...sources.map(({ media, isMuted }) => (isMuted ? 0 : countChannels(media.audio))));
  const producers = tracks.flatMap((track) => track.clips.map((clip, index) => producerOf(track, clip, index)));
  const whole = range(0, lengthFrames);
  const black = properties({ length: lengthFrames, mlt_service: 'color', resource: 'black', 'set.test_audio': 0 });
  const mlt = {
    '@LC_NUMERIC': 'C',
    '@title': name,
    profile: profileOf(sequence),
    producer: [{ '@id': 'black', ...whole, property: black }, ...producers],
    '#children': [
      { tractor: tracks.flatMap((track) => track.clips.flatMap((clip, index) => dissolveInto(track, clip, index))) },
    ],
    playlist: [{ '@id': 'background', entry: { '@producer': 'black', ...whole } }, ...tracks.map(playlistOf)],
    tractor: {
      '@id': 'timeline',
      ...whole,
      property: properties({ shotcut: 1, 'shotcut:projectAudioChannels': channels === 1 ? 1 : 2 }),
      track: [
        { '@producer': 'background' },
        ...tracks.map((track) => ({ '@producer': track.name, '@hide': hiddenOf(track) })),
      ],
      transition: tracks.map((_, index) => ({
        property: properties({ mlt_service: 'mix', a_track: 0, b_track: index + 1, always_active: 1, sum: 1 }),
      })),
    },
  };
  return writeXml({ mlt });
}
