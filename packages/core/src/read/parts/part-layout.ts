import type { TimeSpan } from '@hushcut/timeline';
import type { PartPlace, PartShape, SoundSpan } from '../../job/parts.js';
import { ROUNDING_SECONDS } from './part-spans.js';

/** No encoder's priming is longer: Apple's AAC has 2,112 samples. */
const MAX_PRIMING_PACKETS = 2.1;

/** A part that has been placed, before it is known what follows. */
interface Laid {
  readonly shape: PartShape;
  readonly offsetSeconds: number;
  /** Where it takes over from the part before. */
  readonly startSeconds: number;
  readonly gap?: TimeSpan;
  readonly continues: boolean;
  readonly soundOffsetsSeconds: readonly number[];
}

const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= ROUNDING_SECONDS;
const soundEnds = ({ shape, soundOffsetsSeconds }: Laid): number[] =>
  shape.sound.map(({ endSeconds }, track) => endSeconds + (soundOffsetsSeconds[track] as number));
const hidesSound = ({ packetsSeconds, startSeconds }: SoundSpan): boolean => !isNear(packetsSeconds, startSeconds);

function apart(shape: PartShape, offsetSeconds: number, startSeconds: number): Laid {
  const soundOffsetsSeconds = shape.sound.map(() => offsetSeconds);
  return { shape, offsetSeconds, startSeconds, continues: false, soundOffsetsSeconds };
}

/** Lays the picture on the first part's frames, where its own have another rate. */
function pictureEnd({ shape: { picture }, offsetSeconds }: Laid, gridSeconds: number): number {
  if (!picture) return 0;
  const { startSeconds, lastSeconds, frameSeconds, isConstantRate } = picture;
  const length = lastSeconds + frameSeconds - startSeconds;
  const isRefitted = isConstantRate && frameSeconds !== gridSeconds;
  return offsetSeconds + startSeconds + (isRefitted ? Math.round(length / gridSeconds) * gridSeconds : length);
}

/** Places `shape` as the next piece of one coded stream, if it can be that. Every sample of it is then played. */
function asContinued(before: Laid, shape: PartShape, gridSeconds: number): Laid | undefined {
  const { picture, sound } = shape;
  if (!shape.soundsAlike || before.shape.sound.some(({ isTrimmed }) => isTrimmed)) return undefined;
  if (sound.length === 0 || !sound.every(({ canContinue }) => canContinue)) return undefined;
  const ends = soundEnds(before);
  const soundOffsetsSeconds = sound.map(({ packetsSeconds }, track) => (ends[track] as number) - packetsSeconds);
  const bySound = soundOffsetsSeconds[0] as number;
  const fits = (offset: number): boolean => soundOffsetsSeconds.every((other) => isNear(other, offset));
  const at = (offsetSeconds: number): Laid => {
    const startSeconds = picture ? offsetSeconds + picture.leadingSeconds : (ends[0] as number);
    return { shape, offsetSeconds, startSeconds, continues: true, soundOffsetsSeconds };
  };
  const goesOn = fits(before.offsetSeconds + shape.zeroSeconds - before.shape.zeroSeconds);
  const isPrimed = shape.hasEditList && sound.some(hidesSound);
  if (!picture || !before.shape.picture) return fits(bySound) && (goesOn || !isPrimed) ? at(bySound) : undefined;

  const byPicture = pictureEnd(before, gridSeconds) - picture.leadingSeconds;
  if (fits(byPicture)) return at(byPicture);
  // At a variable rate only the sound tells how long the last frame lasted.
  const isVariable = !picture.isConstantRate || !before.shape.picture.isConstantRate;
  const lastFrame = before.offsetSeconds + before.shape.picture.lastSeconds;
  const isAfterLastFrame = bySound + picture.leadingSeconds > lastFrame + gridSeconds / 2;
  if ((goesOn || isVariable) && fits(bySound) && isAfterLastFrame) return at(bySound);
  // A camera starts both tracks of each chapter at zero, though it could split the sound only between two packets.
  const isChapter = sound.every(
    (span, track) =>
      !hidesSound(span) &&
      isNear(span.startSeconds, picture.startSeconds) &&
      Math.abs((soundOffsetsSeconds[track] as number) - byPicture) <= span.packetSeconds + ROUNDING_SECONDS,
  );
  return isChapter ? at(byPicture) : undefined;
}

/**
 * Places `shape` as a recording of its own, which keeps its own sync. Where sound outlasts a picture or precedes it,
 * the last frame is held for whole frames. Only what can be an encoder's undeclared padding or priming gives way.
 */
function asSeparate(before: Laid, shape: PartShape, gridSeconds: number): Laid {
  const { picture, sound } = shape;
  const ends = soundEnds(before);
  if (!picture) {
    const offset = Math.max(...sound.map(({ startSeconds }, track) => (ends[track] as number) - startSeconds));
    return apart(shape, offset, Math.max(...ends));
  }
  const end = pictureEnd(before, gridSeconds);
  const overhangs = before.shape.sound.map(({ isTrimmed, packetSeconds }, track) => {
    const overhang = (ends[track] as number) - end;
    return overhang < (isTrimmed ? 0 : packetSeconds) + ROUNDING_SECONDS ? 0 : overhang;
  });
  const leads = sound.map((span) => {
    const lead = picture.startSeconds - span.startSeconds;
    return lead < (hidesSound(span) ? 0 : MAX_PRIMING_PACKETS * span.packetSeconds) + ROUNDING_SECONDS ? 0 : lead;
  });
  const inFrames = (spans: number[]): number =>
    Math.ceil(Math.max(0, ...spans.map((seconds) => seconds - ROUNDING_SECONDS)) / gridSeconds) * gridSeconds;
  const start = end + inFrames(overhangs);
  return apart(shape, start + inFrames(leads) - picture.startSeconds, start);
}

/** Places `shape` at the frame nearest to `wantedSeconds`, if that leaves a gap, and otherwise as early as it can be. */
function after(before: Laid, shape: PartShape, gridSeconds: number, wantedSeconds = -Infinity): Laid {
  const separate = asSeparate(before, shape, gridSeconds);
  const next = asContinued(before, shape, gridSeconds) ?? separate;
  if (wantedSeconds - next.offsetSeconds <= Math.max(gridSeconds / 2, ROUNDING_SECONDS)) return next;
  const exactSeconds = Math.max(0, wantedSeconds - separate.offsetSeconds);
  const gapSeconds = gridSeconds ? Math.round(exactSeconds / gridSeconds) * gridSeconds : exactSeconds;
  const gap = { start: separate.startSeconds, end: separate.startSeconds + gapSeconds };
  return { ...apart(shape, separate.offsetSeconds + gapSeconds, gap.end), gap };
}

/** Lays parts end to end, or at `startsSeconds`. Each is placed from the running total, so rounding never adds up. */
export function layParts(
  shapes: readonly PartShape[],
  startsSeconds: readonly (number | undefined)[] = [],
): PartPlace[] {
  const gridSeconds = shapes[0]?.picture?.frameSeconds ?? 0;
  const laid: Laid[] = [];
  for (const [index, shape] of shapes.entries()) {
    const before = laid.at(-1);
    laid.push(before ? after(before, shape, gridSeconds, startsSeconds[index]) : apart(shape, 0, 0));
  }
  return laid.map((part, index) => {
    const next = laid[index + 1];
    const ends = soundEnds(part);
    const endSeconds = next?.startSeconds ?? Math.max(pictureEnd(part, gridSeconds), ...ends);
    const sound = part.soundOffsetsSeconds.map((offsetSeconds, track) => ({
      offsetSeconds,
      untilSeconds: next?.continues ? Infinity : Math.min(ends[track] as number, endSeconds),
    }));
    return { offsetSeconds: part.offsetSeconds, endSeconds, gap: part.gap, continues: part.continues, sound };
  });
}
