import { HushcutError } from '@hushcut/ffmpeg';
import type { Clock } from '@hushcut/timeline';
import { jumpsOf, timeOn } from '@hushcut/timeline/internal';
import type { Recording } from '../plan/tracks.js';
import type { Job } from '../run/job.js';
import { ProcessGroup } from '../run/process-group.js';
import { fitClock } from './fit-clock.js';
import { LagFollower, WIDE_REACH } from './follow-lag.js';
import { PROBE_SAMPLES } from './probe-lag.js';
import { findAnchor, type Head, MOST_APART_SECONDS, readHead } from './rough-lag.js';
import { RATE, Tape } from './tape.js';

/** The tapes are gone through this much at a time. A change of lag is looked for this far back too. */
const CHAPTER_SAMPLES = 600 * RATE;
const MOST_DRIFT_SECONDS = 0.02;
/** A speaker who moves by a few metres changes the lag by less. */
const LEAST_TOLD_JUMP_SECONDS = 0.01;

/** A recording that has been found in one whose place is known. */
interface Link {
  readonly known: number;
  readonly other: number;
  readonly follower: LagFollower;
}

function sharesNoSound({ source, tracks }: Recording): HushcutError {
  const lack = `shares no sound with the other files, or began over ${MOST_APART_SECONDS / 60} minutes from them`;
  const cause = `${source.name} ${tracks.listened.length > 0 ? lack : 'has no sound to align by'}`;
  return new HushcutError('NO_SHARED_SOUND', `${cause}.\nGive its offset by hand.`);
}

/** Two microphones may share nothing, and both share something with a third. So each found one is searched in turn. */
function linkAll(recordings: readonly Recording[], heads: readonly (Head | undefined)[], placed: number[]): Link[] {
  const links: Link[] = [];
  for (const known of placed) {
    for (const [other, head] of heads.entries()) {
      const knownHead = heads[known];
      if (!head || !knownHead || placed.includes(other)) continue;
      const anchor = findAnchor(knownHead, head);
      if (!anchor) continue;
      const sharedSamples = Math.min(knownHead.sampleCount, head.sampleCount + anchor.lag) - Math.max(0, anchor.lag);
      links.push({ known, other, follower: new LagFollower(knownHead.tape, head.tape, anchor, sharedSamples) });
      placed.push(other);
    }
  }
  const lost = recordings.find((_, index) => !placed.includes(index));
  if (lost) throw sharesNoSound(lost);
  return links;
}

/** Goes through all the tapes in step, to their ends. `starts` are in samples, and follow the lags as they move. */
async function follow(tapes: readonly (Tape | undefined)[], links: readonly Link[], starts: number[]): Promise<void> {
  for (let now = 0, isOver = false; !isOver; now += CHAPTER_SAMPLES) {
    for (const { known, other, follower } of links) starts[other] = (starts[known] as number) + follower.lag;
    const haveEnded = tapes.map(async (tape, index) => {
      const sample = now - (starts[index] as number);
      const wanted = sample + CHAPTER_SAMPLES + PROBE_SAMPLES + 4 * WIDE_REACH;
      return !tape || (await tape.wind(wanted, sample - CHAPTER_SAMPLES)) < sample + CHAPTER_SAMPLES;
    });
    isOver = (await Promise.all(haveEnded)).every(Boolean);
    for (const { known, follower } of links) follower.advance(now + CHAPTER_SAMPLES - (starts[known] as number));
  }
}

/** Warns of what one offset does not hold. */
function warnOfUnsteady(known: Recording, other: Recording, clock: Clock, sharedSeconds: number): void {
  const warn = (text: string): void => other.onMessage?.({ level: 'warning', text });
  const milliseconds = (seconds: number): string => `${Math.round(1000 * Math.abs(seconds))} ms`;
  const driftSeconds = (clock.rate - 1) * sharedSeconds;
  if (Math.abs(driftSeconds) > MOST_DRIFT_SECONDS) {
    const clocks = `the clocks of ${known.source.name} and ${other.source.name}`;
    warn(`${clocks} drift ${milliseconds(driftSeconds)} apart by the end. They are aligned at the start.`);
  }
  for (const { atSeconds, seconds } of jumpsOf(clock)) {
    if (Math.abs(seconds) < LEAST_TOLD_JUMP_SECONDS) continue;
    const jump = `${other.source.name} jumps ${milliseconds(seconds)} ${seconds > 0 ? 'ahead' : 'back'}`;
    warn(
      `${jump} at ${atSeconds.toFixed(1)} s of ${known.source.name}, as one of them dropped sound. They are aligned before that.`,
    );
  }
}

/** Fills in, from the sound, how many seconds after the first each recording began. Each is decoded once. */
export async function findOffsets(
  recordings: readonly Job[],
  given: readonly (number | undefined)[],
): Promise<number[]> {
  const offsets = given.map((seconds) => seconds ?? 0);
  const placed = given.flatMap((seconds, index) => (seconds === undefined ? [] : index));
  if (placed.length === given.length) return offsets;
  const processes = new ProcessGroup(recordings[0] as Recording);
  let links: Link[] = [];
  let tapes: (Tape | undefined)[] = [];
  const run = processes.run(async () => {
    tapes = recordings.map((each) => each.tracks.listened[0] && new Tape(each, each.tracks.listened[0], processes));
    const heads = await Promise.all(tapes.map((tape) => tape && readHead(tape)));
    links = linkAll(recordings, heads, placed);
    await follow(
      tapes,
      links,
      offsets.map((seconds) => Math.round(seconds * RATE)),
    );
  });
  await Promise.all(
    recordings.map(({ progress }, at) => progress.watch('align', run, () => (tapes[at]?.sampleCount ?? 0) / RATE)),
  );

  for (const { known, other, follower } of links) {
    const clock = fitClock(follower.probes);
    // Where both have begun.
    const ownSeconds = Math.max(0, -timeOn(clock, 0));
    offsets[other] = (offsets[known] as number) + timeOn(clock, ownSeconds) - ownSeconds;
    const sharedSeconds = (follower.probes.at(-1)?.sample ?? 0) / RATE - timeOn(clock, ownSeconds);
    warnOfUnsteady(recordings[known] as Recording, recordings[other] as Recording, clock, sharedSeconds);
  }
  return offsets;
}
