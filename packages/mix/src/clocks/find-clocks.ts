import type { Clock } from '@hushcut/timeline';
import { chainClocks, steadyClock } from '@hushcut/timeline/internal';
import { fitClock } from './fit-clock.js';
import { LagFollower, WIDE_REACH } from './follow-lag.js';
import { PROBE_SAMPLES } from './probe-lag.js';
import { findAnchor, type Head, MOST_APART_SECONDS, readHead } from './rough-lag.js';
import { RATE, Tape } from './tape.js';

/** The tapes are gone through this much at a time. A change of lag is looked for this far back too. */
const CHAPTER_SAMPLES = 600 * RATE;
/** A further part is looked for from this long before the end of the one before. */
const EARLY_SAMPLES = 10 * RATE;

/** One of several recordings of an event. */
export interface Sound {
  /** Mono `f32le` at `CLOCK_RATE`. Absent if it has none. */
  readonly pcm?: AsyncIterable<Uint8Array>;
  /** When it began, if that is known. If none says, the first began at 0. */
  readonly offsetSeconds?: number;
  /** It may be a further part of an earlier one in the list, and is then also looked for where that one ends. */
  readonly follows?: {
    readonly index: number;
    /** How long that one lasts. */
    readonly seconds: number;
    /** If it is sure to be a part, it begins no sooner than this after that one. An earlier match is a sound that recurs. */
    readonly leastSeconds?: number;
    /** What to do if it is not found: put it right there, do so if nothing else was recording, or fail. */
    readonly assume: 'always' | 'if alone' | 'never';
  };
}

/** Where a recording lies, and how loud it is. */
export interface PlacedSound {
  /** From its own time to that of the offsets. */
  readonly clock: Clock;
  /** In dBFS, for every 10 ms of its own time. */
  readonly levels: readonly number[];
}

export class NoSharedSoundError extends Error {
  override readonly name: string = 'NoSharedSoundError';
  readonly code = 'NO_SHARED_SOUND';

  /** `index` is that of the recording which was not found. */
  constructor(readonly index: number) {
    super(`shares no sound with the other files, or began over ${MOST_APART_SECONDS / 60} minutes from them`);
  }
}

interface Member extends Sound {
  readonly tape?: Tape;
  /** Until it is forgotten. */
  head?: Head;
  /** Once it is placed: where it begins, following its lag as that moves. */
  startSample?: number;
  /** The one by which it was placed: found in it, or else put at its end. */
  link?: { readonly known: Member; readonly follower?: LagFollower };
  hasTriedAsPart?: boolean;
}

/** `placed` is in the order in which they were placed. */
type Search = { readonly members: readonly Member[]; readonly placed: Member[] };

const lostOf = ({ members }: Search): Member[] => members.filter(({ startSample }) => startSample === undefined);

const expectedSampleOf = ({ members }: Search, { follows }: Member): number =>
  follows ? (members[follows.index]?.startSample ?? Infinity) + follows.seconds * RATE : Infinity;

function place({ placed }: Search, member: Member, link: Member['link'], startSample: number): void {
  member.link = link;
  member.startSample = startSample;
  placed.push(member);
}

/** Places `other` if it is found in this head of `known`, and tells whether it was. */
function searchHead(search: Search, known: Member, head: Head, other: Member): boolean {
  const anchor = other.head && findAnchor(head, other.head);
  if (!other.head || !anchor) return false;
  const startSample = (known.startSample as number) + anchor.lag;
  const { index = 0, leastSeconds = -Infinity } = other.follows ?? {};
  if (startSample < (search.members[index]?.startSample ?? -Infinity) + leastSeconds * RATE) return false;
  const sharedSamples = Math.min(head.sampleCount, other.head.sampleCount + anchor.lag) - Math.max(0, anchor.lag);
  const follower = new LagFollower(head.tape, other.head.tape, anchor, sharedSamples);
  place(search, other, { known, follower }, startSample);
  return true;
}

async function searchAsPart(search: Search, part: Member): Promise<void> {
  const { index = 0, assume } = part.follows ?? {};
  const before = search.members[index] as Member;
  const expectedSample = expectedSampleOf(search, part);
  let isAlone = true;
  for (const known of search.placed.filter((member) => member !== before)) {
    const ownSample = Math.round(expectedSample - (known.startSample as number));
    const head = known.tape && (await readHead(known.tape, Math.max(0, ownSample - EARLY_SAMPLES)));
    if (!head || head.sampleCount <= ownSample + PROBE_SAMPLES) continue;
    if (searchHead(search, known, head, part)) return;
    isAlone &&= (part.head?.sampleCount ?? 0) < 2 * PROBE_SAMPLES;
  }
  if (assume === 'always' || (assume === 'if alone' && isAlone)) place(search, part, { known: before }, expectedSample);
}

/** Places all that can be, of those that begin before a sample of the common clock. */
async function searchUntil(search: Search, sample: number): Promise<void> {
  for (;;) {
    // Two microphones may share nothing, and both share something with a third. So each found one is searched in turn.
    for (const known of search.placed) {
      for (const other of lostOf(search)) if (known.head) searchHead(search, known, known.head, other);
      known.head = undefined;
    }
    const due = lostOf(search).find((member) => !member.hasTriedAsPart && expectedSampleOf(search, member) < sample);
    if (!due) return;
    due.hasTriedAsPart = true;
    await searchAsPart(search, due);
  }
}

/** Takes the placed tapes through one chapter, in step. Tells whether all have ended. */
async function followChapter(placed: readonly Member[], nowSample: number): Promise<boolean> {
  for (const member of placed) {
    const { known, follower } = member.link ?? {};
    if (follower) member.startSample = (known?.startSample as number) + follower.latest.lag;
  }
  const haveEnded = placed.map(async ({ tape, startSample = 0 }) => {
    const sample = nowSample - startSample;
    const wanted = sample + CHAPTER_SAMPLES + PROBE_SAMPLES + 4 * WIDE_REACH;
    return !tape || (await tape.wind(wanted, sample - CHAPTER_SAMPLES)) < sample + CHAPTER_SAMPLES;
  });
  const isOver = (await Promise.all(haveEnded)).every(Boolean);
  for (const { link } of placed) link?.follower?.advance(nowSample + CHAPTER_SAMPLES - (link.known.startSample ?? 0));
  return isOver;
}

function clockOf({ link, follows, offsetSeconds = 0 }: Member): Clock {
  if (!link) return steadyClock(offsetSeconds);
  const own = link.follower ? fitClock(link.follower.probes) : steadyClock(follows?.seconds ?? 0);
  return chainClocks(own, clockOf(link.known));
}

/** Reads each recording once, and finds from the sound the start, drift and dropouts of those that have no offset. */
export async function findClocks(sounds: readonly Sound[]): Promise<PlacedSound[]> {
  const hasOffset = sounds.some(({ offsetSeconds }) => offsetSeconds !== undefined);
  const members = sounds.map((sound, index): Member => {
    const { pcm, offsetSeconds = index === 0 && !hasOffset ? 0 : undefined } = sound;
    return { ...sound, tape: pcm && new Tape(pcm), startSample: offsetSeconds && Math.round(offsetSeconds * RATE) };
  });
  const search = { members, placed: members.filter(({ startSample }) => startSample !== undefined) };
  const heads = lostOf(search).length > 0 ? await Promise.all(members.map(({ tape }) => tape && readHead(tape))) : [];
  for (const member of members) member.head = heads.shift();

  for (let nowSample = 0, isOver = false; !isOver; nowSample += CHAPTER_SAMPLES) {
    await searchUntil(search, nowSample + CHAPTER_SAMPLES);
    const mayYetBeFound = lostOf(search).some(({ follows, hasTriedAsPart }) => follows && !hasTriedAsPart);
    if (lostOf(search).length > 0 && !mayYetBeFound) break;
    isOver = await followChapter(search.placed, nowSample);
  }
  // A part with no sound may begin after all sound has ended.
  await searchUntil(search, Infinity);
  const [lost] = lostOf(search);
  if (lost) throw new NoSharedSoundError(members.indexOf(lost));
  return members.map((member) => ({ clock: clockOf(member), levels: member.tape?.levels ?? [] }));
}
