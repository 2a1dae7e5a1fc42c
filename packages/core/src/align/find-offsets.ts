import { HushcutError } from '@hushcut/ffmpeg';
import type { Recording } from '../plan/tracks.js';
import type { Job } from '../run/job.js';
import { ProcessGroup } from '../run/process-group.js';
import { PROBE_SAMPLES, type Probe, probeLag, REACH } from './probe-lag.js';
import { findRoughLag, type Head, MOST_APART_SECONDS, readHead } from './rough-lag.js';
import { RATE, Tape } from './tape.js';

const PROBE_COUNT = 60;
/** Fewer probes tell no slope. */
const LEAST_SLOPE_PROBES = 5;
const MOST_DRIFT_SECONDS = 0.02;

/** A recording that has been found in one whose place is known. */
interface Link {
  readonly known: number;
  readonly other: number;
  readonly roughLag: number;
  readonly probes: Probe[];
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;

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
      const roughLag = head && knownHead && !placed.includes(other) ? findRoughLag(knownHead, head) : undefined;
      if (roughLag === undefined) continue;
      links.push({ known, other, roughLag, probes: [] });
      placed.push(other);
    }
  }
  const lost = recordings.find((_, index) => !placed.includes(index));
  if (lost) throw sharesNoSound(lost);
  return links;
}

/** Where to probe a link, evenly over the time that both have, on the known one's clock. */
function probeSamples({ known, other, roughLag }: Link, lengths: readonly number[]): number[] {
  const start = Math.max(0, roughLag);
  const room = Math.min(lengths[known] as number, (lengths[other] as number) + roughLag) - start - PROBE_SAMPLES;
  const gapCount = Math.max(1, Math.min(PROBE_COUNT, Math.floor((2 * room) / PROBE_SAMPLES)));
  return Array.from({ length: gapCount + 1 }, (_, at) => start + Math.round((Math.max(0, room) * at) / gapCount));
}

/** Goes through all the tapes in step, to their ends, and measures each link's lag now and then. */
async function follow(
  tapes: readonly (Tape | undefined)[],
  links: readonly Link[],
  starts: number[],
  lengths: readonly number[],
): Promise<void> {
  for (const { known, other, roughLag } of links) starts[other] = (starts[known] as number) + roughLag;
  const stops = links
    .flatMap((link) =>
      probeSamples(link, lengths).map((sample) => ({ link, sample, now: sample + (starts[link.known] as number) })),
    )
    .sort((a, b) => a.now - b.now);
  // Room for the reach of a probe, and for drift.
  const slack = 40 * REACH;
  const windAll = (now: number): Promise<unknown> =>
    Promise.all(
      starts.map((start, index) => tapes[index]?.wind(now - start + PROBE_SAMPLES + slack, now - start - slack)),
    );
  for (const { link, sample, now } of stops) {
    const { known, other, roughLag, probes } = link;
    await windAll(now);
    const lag = probes.length < 3 ? roughLag : median(probes.slice(-3).map((probe) => probe.lag));
    const probe = probeLag(tapes[known] as Tape, tapes[other] as Tape, { sample, lag });
    if (probe) probes.push(probe);
  }
  await windAll(Infinity);
}

/** The lag where both have begun, and how far it has moved by the last probe. Medians pass over stray probes. */
function fitLine({ probes, roughLag }: Link): { lag: number; driftSamples: number } {
  const slopes = probes.flatMap((a, at) => probes.slice(at + 1).map((b) => (b.lag - a.lag) / (b.sample - a.sample)));
  const slope = probes.length < LEAST_SLOPE_PROBES ? 0 : median(slopes);
  const start = Math.max(0, roughLag);
  const lag = median(probes.map((probe) => probe.lag - slope * (probe.sample - start)));
  return { lag, driftSamples: slope * ((probes.at(-1)?.sample ?? start) - start) };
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
    // A file may state no length, or too short a one.
    const lengths = recordings.map(({ probe }, index) =>
      Math.max((probe.format.durationSeconds ?? 0) * RATE, heads[index]?.sampleCount ?? 0),
    );
    await follow(
      tapes,
      links,
      offsets.map((seconds) => Math.round(seconds * RATE)),
      lengths,
    );
  });
  await Promise.all(
    recordings.map(({ progress }, at) => progress.watch('align', run, () => tapes[at]?.readSeconds ?? 0)),
  );

  for (const link of links) {
    const [known, other] = [recordings[link.known] as Recording, recordings[link.other] as Recording];
    if (link.probes.length === 0) throw sharesNoSound(other);
    const { lag, driftSamples } = fitLine(link);
    offsets[link.other] = (offsets[link.known] as number) + lag / RATE;
    if (Math.abs(driftSamples) <= MOST_DRIFT_SECONDS * RATE) continue;
    const drift = `${Math.round((1000 * Math.abs(driftSamples)) / RATE)} ms`;
    const text = `the clocks of ${known.source.name} and ${other.source.name} drift ${drift} apart by the end. They are aligned at the start.`;
    other.onMessage?.({ level: 'warning', text });
  }
  return offsets;
}
