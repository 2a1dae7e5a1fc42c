import { countChannels } from './media.js';
import type { Sequence, Warn } from './sequence.js';
import { toXmlCharacters, writeXml, type XmlElement } from './xml.js';

/** The range that the timewarp producer documents. */
const [MIN_SPEED, MAX_SPEED] = [0.01, 20];
const NO_STREAM = -1;

/** A track of the timeline, and the file's streams that it plays. */
interface Lane {
  readonly name: string;
  readonly videoIndex: number;
  readonly audioIndex: number;
}

/** The picture goes with the first sound track. Each other sound track gets a lane of its own. */
function lanesOf({ media: { video, audio } }: Sequence): Lane[] {
  const indexes = audio.map(({ streamIndex }, index) => streamIndex ?? index + (video ? 1 : 0));
  const picture = video && { name: 'V1', videoIndex: video.streamIndex ?? 0, audioIndex: indexes.shift() ?? NO_STREAM };
  const sounds = indexes.map((audioIndex, index) => ({ name: `A${index + 1}`, videoIndex: NO_STREAM, audioIndex }));
  return picture ? [picture, ...sounds] : sounds;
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

const producerId = ({ name }: Lane, clipIndex: number): string => `${name}_${clipIndex + 1}`;

/** One for each clip, because Shotcut attaches a clip's filters to its producer. */
function producersOf({ clips, media: { path } }: Sequence, lane: Lane): XmlElement[] {
  return clips.map(({ speed, retimedFrameCount }, index) => ({
    '@id': producerId(lane, index),
    ...range(0, retimedFrameCount),
    property: properties({
      length: retimedFrameCount,
      ...(speed === 1
        ? { mlt_service: 'avformat', resource: path }
        : { mlt_service: 'timewarp', resource: `${speed}:${path}`, warp_pitch: 1 }),
      video_index: lane.videoIndex,
      audio_index: lane.audioIndex,
    }),
  }));
}

function playlistOf({ clips }: Sequence, lane: Lane): XmlElement {
  const kind = lane.videoIndex === NO_STREAM ? 'shotcut:audio' : 'shotcut:video';
  return {
    '@id': lane.name,
    property: properties({ [kind]: 1, 'shotcut:name': lane.name }),
    entry: clips.map(({ retimedInFrame, lengthFrames }, index) => ({
      '@producer': producerId(lane, index),
      ...range(retimedInFrame, lengthFrames),
    })),
  };
}

/** MLT XML, laid out as Shotcut's timelines are: a black track at the bottom, into which all sound is mixed. */
export function writeMlt(sequence: Sequence, warn: Warn): string {
  const { clips, lengthFrames, media, name } = sequence;
  const extreme = clips.find(({ speed }) => speed < MIN_SPEED || speed > MAX_SPEED);
  if (extreme) warn(`speed ${extreme.speed} is outside MLT's range of ${MIN_SPEED} to ${MAX_SPEED}, and may not play.`);
  if (toXmlCharacters(media.path) !== media.path) {
    warn(`the path of ${name} has a character that XML cannot hold. Rename the file, and export again.`);
  }
  const lanes = lanesOf(sequence);
  const whole = range(0, lengthFrames);
  const black = properties({ length: lengthFrames, mlt_service: 'color', resource: 'black', 'set.test_audio': 0 });
  const mlt = {
    '@LC_NUMERIC': 'C',
    '@title': name,
    profile: profileOf(sequence),
    producer: [{ '@id': 'black', ...whole, property: black }, ...lanes.flatMap((lane) => producersOf(sequence, lane))],
    playlist: [
      { '@id': 'background', entry: { '@producer': 'black', ...whole } },
      ...lanes.map((lane) => playlistOf(sequence, lane)),
    ],
    tractor: {
      '@id': 'timeline',
      ...whole,
      property: properties({ shotcut: 1, 'shotcut:projectAudioChannels': countChannels(media.audio) === 1 ? 1 : 2 }),
      track: [
        { '@producer': 'background' },
        ...lanes.map((lane) => ({
          '@producer': lane.name,
          '@hide': lane.videoIndex === NO_STREAM ? 'video' : undefined,
        })),
      ],
      transition: lanes.map((_, index) => ({
        property: properties({ mlt_service: 'mix', a_track: 0, b_track: index + 1, always_active: 1, sum: 1 }),
      })),
    },
  };
  return writeXml({ mlt });
}
