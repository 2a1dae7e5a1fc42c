import type { TimeSpan } from '../overruler.js';
import { fileName } from './file-url.js';
import type { ExportMedia, Fraction, PlacedMedia } from './media.js';
import { nameRate, perSecond, statedRate } from './rate.js';
import { wholeFrames } from './shots.js';
import { type Counting, parseTimecode } from './timecode.js';

/** Sound that is placed between frames is placed to this part of one: a sample or two. */
export const FINE_STEPS = 1000;

/** Sound usually outlasts the picture by a packet or two. */
export const UNNOTICED_SECONDS = 0.1;

export type Warn = (text: string) => void;

/** How a format counts a file's frames. */
export interface Convention {
  /** What in-points count: the timeline's frames, the file's own, or for a sound file parts of one too. */
  readonly inPoints: 'timeline' | 'own' | 'fine';
  /** It counts from the first picture, and so cannot reach any sound before that. */
  readonly startsAtPicture?: boolean;
}

/** The frames in which a file's clips state their in-points. */
interface Ruler {
  readonly framesPerSecond: number;
  readonly perTimelineFrame: number;
  readonly frameCount: number;
  /** Into how many places a frame is divided. */
  readonly steps: number;
  /** The file's own time at frame 0. */
  readonly zeroSeconds: number;
  /** The frames that have a picture, if any do. */
  readonly picture?: { readonly from: number; readonly to: number };
}

/** A file of the timeline. */
export interface Source extends PlacedMedia {
  /** Among all the timeline's files. */
  readonly index: number;
  readonly name: string;
  /** How it numbers its frames. Sound alone is counted at the timeline's rate. */
  readonly counting: Counting;
  /** Its start timecode, as a count of frames. */
  readonly startFrame: number;
  readonly frameCount: number;
  readonly ruler: Ruler;
}

/** Of its picture, or else its sound, on its own clock. */
export function mainSpan({ video, durationSeconds }: ExportMedia): TimeSpan {
  const start = video?.startSeconds ?? 0;
  return { start, end: start + durationSeconds };
}

/** That, and the sound beyond the picture where there is more than a moment of it. */
export function wholeSpan(media: ExportMedia): TimeSpan {
  const main = mainSpan(media);
  const { start, end } = media.soundSpan ?? main;
  return {
    start: main.start - start > UNNOTICED_SECONDS ? start : main.start,
    end: end - main.end > UNNOTICED_SECONDS ? end : main.end,
  };
}

export function toSource(
  placed: PlacedMedia,
  index: number,
  timelineRate: Fraction,
  { inPoints, startsAtPicture }: Convention,
  warn: Warn,
): Source {
  const { media } = placed;
  const name = fileName(media.path);
  const ownRate = media.video?.frameRate ?? timelineRate;
  const rate = statedRate(ownRate);
  if (media.video?.isVariableRate) {
    warn(
      `${name} has a variable frame rate, and the timeline counts frames at ${nameRate(rate)}, so an editor may ` +
        'show the cuts early or late. Convert it to a constant rate, and export from that file.',
    );
  }
  const timecode = parseTimecode(media.timecode ?? '', rate);
  if (media.timecode && !timecode) {
    const what = `the timecode ${JSON.stringify(media.timecode)} of ${name}`;
    warn(`${what} is not valid at ${nameRate(rate)}, and is ignored.`);
  }
  const rulerRate = inPoints === 'timeline' ? timelineRate : ownRate;
  const steps = inPoints === 'fine' && !media.video ? FINE_STEPS : 1;
  const framesPerSecond = perSecond(rulerRate);
  const main = mainSpan(media);
  const whole = wholeSpan(media);
  const from = startsAtPicture ? 0 : Math.round((main.start - whole.start) * framesPerSecond);
  const zeroSeconds = main.start - from / framesPerSecond;
  return {
    ...placed,
    index,
    name,
    counting: { rate, isDropFrame: timecode?.isDropFrame ?? false },
    startFrame: timecode?.frame ?? Math.round((media.timeReferenceSeconds ?? 0) * perSecond(ownRate) * steps) / steps,
    frameCount: wholeFrames(whole.end - zeroSeconds, perSecond(ownRate)),
    ruler: {
      framesPerSecond,
      perTimelineFrame: perSecond(statedRate(rulerRate)) / perSecond(statedRate(timelineRate)),
      frameCount: wholeFrames(whole.end - zeroSeconds, framesPerSecond),
      steps,
      zeroSeconds,
      picture: media.video && { from, to: from + wholeFrames(media.durationSeconds, framesPerSecond) },
    },
  };
}
