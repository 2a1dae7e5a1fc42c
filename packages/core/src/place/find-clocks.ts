import { HushcutError } from '@hushcut/ffmpeg';
import { ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { Clock } from '@hushcut/timeline';
import { chainClocks, invertClock, steadyClock } from '@hushcut/timeline/internal';
import { fitClock } from '../align/fit-clock.js';
import { LagFollower, WIDE_REACH } from '../align/follow-lag.js';
import { PROBE_SAMPLES } from '../align/probe-lag.js';
import { findAnchor, type Head, MOST_APART_SECONDS, readHead } from '../align/rough-lag.js';
import { RATE, Tape } from '../align/tape.js';
import type { Job } from '../job/job.js';
import type { EventFile } from '../job/several.js';
import type { Recording } from '../job/tracks.js';

/** The tapes are gone through this much at a time. A change of lag is looked for this far back too. */
const CHAPTER_SAMPLES = 600 * RATE;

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

/** Decodes each recording once, and finds those that are not `placed` in those that are. */
async function findLinks(jobs: readonly Job[], placed: number[], starts: number[]): Promise<Link[]> {
  const processes = new ProcessGroup(jobs[0] as Recording);
  let links: Link[] = [];
  let tapes: (Tape | undefined)[] = [];
  const run = processes.run(async () => {
    tapes = jobs.map((each) => each.tracks.listened[0] && new Tape(each, each.tracks.listened[0], processes));
    const heads = await Promise.all(tapes.map((tape) => tape && readHead(tape)));
    links = linkAll(jobs, heads, placed);
    await follow(tapes, links, starts);
  });
  await Promise.all(
    jobs.map(({ progress }, at) => progress.watch('align', run, () => (tapes[at]?.sampleCount ?? 0) / RATE)),
  );
  return links;
}

/** The recording whose clock is kept: the first video, or else the first file. */
export const referenceOf = <Each extends Recording>(recordings: readonly Each[]): Each =>
  recordings.find(({ tracks }) => tracks.video.length > 0) ?? (recordings[0] as Each);

/** Each recording's clock on that of the reference: by its given offset, or with `align` and none, by its sound. */
export async function findClocks(jobs: readonly Job[], files: readonly EventFile[], align = false): Promise<Clock[]> {
  const reference = jobs.indexOf(referenceOf(jobs));
  // Offsets count from the first file. Without any, each file is best found in the reference itself.
  const isRootFree = files.every(({ offsetSeconds }) => offsetSeconds === undefined);
  const root = isRootFree && jobs[reference]?.tracks.listened.length ? reference : 0;
  const placed = files.flatMap(({ offsetSeconds }, at) =>
    !align || at === root || offsetSeconds !== undefined ? at : [],
  );
  const clocks = files.map(({ offsetSeconds = 0 }) => steadyClock(offsetSeconds));
  const starts = files.map(({ offsetSeconds = 0 }) => Math.round(offsetSeconds * RATE));
  for (const { known, other, follower } of placed.length < jobs.length ? await findLinks(jobs, placed, starts) : []) {
    clocks[other] = chainClocks(fitClock(follower.probes), clocks[known] as Clock);
  }
  const toReference = invertClock(clocks[reference] as Clock);
  return clocks.map((clock, at) => (at === reference ? steadyClock(0) : chainClocks(clock, toReference)));
}
