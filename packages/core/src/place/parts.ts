import { basename } from 'node:path';
import { timeOn } from '@hushcut/timeline/internal';
import { joinRecordings } from '../read/parts/joined-recording.js';
import { couldFollow } from '../read/parts/part-fit.js';
import { type Entrant, hasVideo, type Placed } from './listen.js';

/** Some recorders repeat a moment of one part in the next. */
const MOST_OVERLAP = { seconds: 3, share: 0.25 };
/** Less is how well a part can be found, and no time that its recorder missed. */
const LEAST_GAP_SECONDS = 0.1;

const secondsOf = ({ recording }: Entrant): number => recording.probe.format.durationSeconds ?? 0;
const totalSeconds = (all: readonly Entrant[]): number => all.reduce((sum, each) => sum + secondsOf(each), 0);
const seriesOf = ({ recording }: Entrant): string => basename(recording.source.name).replace(/\d+/g, '');

const overlapSeconds = (before: Entrant, next: Entrant): number =>
  Math.min(MOST_OVERLAP.seconds, MOST_OVERLAP.share * Math.min(secondsOf(before), secondsOf(next)));

function mayFollow(before: Entrant, next: Entrant, hasParts?: boolean): boolean {
  if (before.recording.parts || next.recording.parts) return false;
  return couldFollow(before.recording, next.recording) || Boolean(hasParts && hasVideo(before) && hasVideo(next));
}

/** Puts each recording at the end of the first list that it `continues`, preferring one that is named alike. */
function chained<Each extends Entrant>(
  all: readonly Each[],
  continues: (parts: Each[], next: Each) => boolean,
): Each[][] {
  const lists: Each[][] = [];
  for (const next of all) {
    const fitting = lists.filter((parts) => continues(parts, next));
    const parts = fitting.find(([first]) => seriesOf(first as Each) === seriesOf(next)) ?? fitting.at(-1);
    if (parts) parts.push(next);
    else lists.push([next]);
  }
  return lists;
}

/**
 * The parts of each recording, where the user says that there are some. The videos are the camera's. Sound files of one
 * format follow each other until they are as long as the camera or, with none, if only numbers set their names apart.
 */
export function partsAsNamed(entrants: readonly Entrant[]): Entrant[][] {
  const cameraSeconds = totalSeconds(entrants.filter(hasVideo));
  return chained(entrants, (parts, next) => {
    const last = parts.at(-1) as Entrant;
    if (next.offsetSeconds !== undefined || !mayFollow(last, next, true)) return false;
    if (hasVideo(next)) return true;
    return cameraSeconds > 0
      ? totalSeconds(parts) + secondsOf(next) / 2 < cameraSeconds
      : seriesOf(last) === seriesOf(next);
  });
}

/** Says of each recording which earlier one it may continue, for the search by sound. */
export function withForerunners(entrants: readonly Entrant[], hasParts?: boolean): Entrant[] {
  const named = hasParts ? partsAsNamed(entrants) : [];
  const alike = chained(entrants, (parts, next) => mayFollow(parts.at(-1) as Entrant, next));
  return entrants.map((entrant) => {
    const forerunner = (lists: Entrant[][]): Entrant | undefined =>
      lists.flatMap((parts) => parts[parts.indexOf(entrant) - 1] ?? [])[0];
    const sameSeries = entrants
      .slice(0, entrants.indexOf(entrant))
      .findLast((each) => seriesOf(each) === seriesOf(entrant) && mayFollow(each, entrant));
    const before = forerunner(named) ?? sameSeries ?? forerunner(alike);
    if (!before) return entrant;
    // Two sound files that share nothing may well be the two ends of a call.
    const assume = forerunner(named) ? 'always' : hasVideo(entrant) ? 'if alone' : 'never';
    const seconds = secondsOf(before);
    const leastSeconds = hasParts && hasVideo(entrant) ? seconds - overlapSeconds(before, entrant) : undefined;
    return { ...entrant, follows: { index: entrants.indexOf(before), seconds, leastSeconds, assume } };
  });
}

const startOf = ({ clock }: Placed): number => timeOn(clock, 0);
const gapSeconds = (before: Placed, next: Placed): number => startOf(next) - timeOn(before.clock, secondsOf(before));

/** The parts of each recording, which are files from one device that follow each other. In the order of the files. */
export function partsAsPlaced(placed: readonly Placed[], hasParts?: boolean): Placed[][] {
  const inOrder = placed.toSorted((a, b) => startOf(a) - startOf(b));
  const lists = chained(inOrder, (parts, next) => {
    const last = parts.at(-1) as Placed;
    return mayFollow(last, next, hasParts) && gapSeconds(last, next) > -overlapSeconds(last, next);
  });
  const rank = (parts: Placed[]): number => Math.min(...parts.map((part) => placed.indexOf(part)));
  return lists.sort((a, b) => rank(a) - rank(b));
}

/** Where each part begins that their clocks show to follow a gap. */
function startsAfterGaps(parts: readonly (Entrant | Placed)[]): (number | undefined)[] {
  let startSeconds = 0;
  return parts.map((part, at) => {
    const before = parts[at - 1];
    const gap = before && 'clock' in before && 'clock' in part ? gapSeconds(before, part) : 0;
    startSeconds += (before ? secondsOf(before) : 0) + (gap >= LEAST_GAP_SECONDS ? gap : 0);
    return gap >= LEAST_GAP_SECONDS ? startSeconds : undefined;
  });
}

/** One recording of each list of parts. */
export async function joinedEntrants(lists: readonly Entrant[][]): Promise<Entrant[]> {
  const wholes: Entrant[] = [];
  for (const parts of lists) {
    const first = parts[0] as Entrant;
    const recordings = parts.map(({ recording }) => recording);
    const recording = parts.length > 1 ? await joinRecordings(recordings, startsAfterGaps(parts)) : first.recording;
    const progress = parts.find((part) => part.progress)?.progress;
    wholes.push({ recording, offsetSeconds: first.offsetSeconds, progress });
  }
  return wholes;
}
