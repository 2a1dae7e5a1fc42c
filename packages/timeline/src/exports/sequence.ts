import type { CutList } from '../cut-list.js';
import { type Clip, layClips, wholeFrames } from './clips.js';
import { fileName } from './file-url.js';
import type { ExportMedia, ExportVideo } from './media.js';
import { isNtsc, nameRate, perSecond, standardRate } from './rate.js';
import { type Counting, parseTimecode } from './timecode.js';

/** An editor's timeline has a picture size and a rate even for sound alone. */
const BLANK_PICTURE: ExportVideo = { width: 1920, height: 1080, frameRate: { num: 30, den: 1 } };
/** Sound usually outlasts the picture by a packet or two. */
const UNNOTICED_SECONDS = 0.1;

export type Warn = (text: string) => void;

/** What every editor's format says, in whole frames. */
export interface Sequence extends Counting {
  readonly media: ExportMedia;
  readonly name: string;
  readonly picture: ExportVideo;
  /** How the source numbers its frames. The timeline follows it, but drops frames only at an NTSC rate. */
  readonly sourceCounting: Counting;
  /** The source's start timecode, as a count of frames. */
  readonly sourceStartFrame: number;
  readonly sourceFrameCount: number;
  readonly clips: readonly Clip[];
  readonly lengthFrames: number;
}

function secondsOutside({ keep }: CutList, fromSeconds: number, toSeconds: number): number {
  const inside = (seconds: number): number => Math.min(toSeconds, Math.max(fromSeconds, seconds));
  return keep.reduce((sum, { start, end }) => sum + (end - start) - (inside(end) - inside(start)), 0);
}

export function buildSequence(list: CutList, media: ExportMedia, warn: Warn): Sequence {
  const name = fileName(media.path);
  const picture = media.video ?? BLANK_PICTURE;
  const { frameRate, startSeconds = 0 } = picture;
  const rate = standardRate(frameRate) ?? frameRate;
  const framesPerSecond = perSecond(frameRate);
  const frameCount = wholeFrames(media.durationSeconds, framesPerSecond);
  const clips = layClips(list.keep, { framesPerSecond, startSeconds, frameCount });

  if (picture.isVariableRate) {
    warn(
      `${name} has a variable frame rate, and the timeline counts frames at ${nameRate(rate)}, so an editor may ` +
        'show the cuts early or late. Convert it to a constant rate, and export from that file.',
    );
  }
  const lostSeconds = secondsOutside(list, startSeconds, startSeconds + media.durationSeconds);
  if (lostSeconds > UNNOTICED_SECONDS) {
    const what = media.video ? 'picture' : 'sound';
    warn(`${lostSeconds.toFixed(2)} s of what the cut list keeps is outside the ${what} of ${name}, and is left out.`);
  }
  if (clips.length === 0) warn(`the cut list keeps no frame of ${name}, so the timeline is empty.`);
  const timecode = media.timecode ? parseTimecode(media.timecode, rate) : undefined;
  if (media.timecode && !timecode) {
    warn(
      `the timecode ${JSON.stringify(media.timecode)} of ${name} is not valid at ${nameRate(rate)}, and is ignored.`,
    );
  }
  const isDropFrame = timecode?.isDropFrame ?? false;

  return {
    media,
    name,
    picture,
    rate,
    isDropFrame: isDropFrame && isNtsc(rate),
    sourceCounting: { rate, isDropFrame },
    sourceStartFrame: timecode?.frame ?? Math.round((media.timeReferenceSeconds ?? 0) * framesPerSecond),
    sourceFrameCount: frameCount,
    clips,
    lengthFrames: clips.reduce((sum, clip) => sum + clip.lengthFrames, 0),
  };
}
