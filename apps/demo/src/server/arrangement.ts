import { isEqual, uniqWith } from 'es-toolkit';
import * as z from 'zod';
import { type Layout, layoutOf, type Recording } from '../api.js';
import { digestOf, EDITS, type EditStore, type Kind, type Stored, TRANSCRIPT } from './edit-store.js';
import type { Source } from './source.js';

/** How several files lie in time. Edits are times, so they hold for one arrangement only. */
export interface Arrangement {
  /** The same wherever every word falls at the same time. */
  readonly identity: string;
  /** As it would be typed. */
  readonly label: string;
  /** What its edits may be filed under, the likeliest first. These leave out the offsets. */
  readonly fingerprints: readonly string[];
}

type Claims = Record<string, Pick<Arrangement, 'identity' | 'label'>>;

/** For a set of files: which arrangement each fingerprint stands for. */
const CLAIMS: Kind<{ claims: Claims }> = {
  what: 'arrangements',
  ending: '.arrangements.json',
  version: 1,
  schema: z.object({ claims: z.record(z.string(), z.object({ identity: z.string(), label: z.string() })) }),
};

const fingerprintsOf = (files: readonly Recording[]): string[] => files.map(({ fingerprint }) => fingerprint);
const namesOf = (files: readonly Recording[]): string[] => files.map(({ name }) => name);

export function joinArrangement({ files: parts }: Layout): Arrangement {
  const identity = digestOf(['join', ...fingerprintsOf(parts)].join());
  return { identity, label: [...namesOf(parts), '--join'].join(' '), fingerprints: [identity] };
}

/** The clock is the first video's, or else starts with the earliest file, so any order has the same identity. */
export function mixArrangement({ files, align, hasParts }: Layout): Arrangement {
  const video = files.find(({ width }) => width);
  // The others are found by their sound.
  const placed = files.flatMap(({ fingerprint, offsetSeconds }, at) =>
    !align || at === 0 || offsetSeconds !== undefined ? { file: fingerprint, seconds: offsetSeconds ?? 0 } : [],
  );
  const earliest = Math.min(...placed.map(({ seconds }) => seconds));
  const starts =
    placed.length > 1 ? placed.map(({ file, seconds }) => `${file} ${(seconds - earliest).toFixed(3)}`) : [];
  const offsets = files.flatMap(({ name, offsetSeconds }) =>
    offsetSeconds === undefined ? [] : `--offset ${name}=${offsetSeconds}`,
  );
  const own = fingerprintsOf(files);
  const sorted = own.toSorted();
  // Parts follow each other as they are named.
  const times = [...starts.sort(), ...(hasParts ? own : [])];
  const flags = hasParts ? ['--join', '--mix'] : align ? [] : ['--mix'];
  return {
    identity: digestOf(JSON.stringify([sorted, video?.fingerprint, times])),
    label: [...namesOf(files), ...flags, ...offsets].join(' '),
    fingerprints: fingerprintsOf(video ? [video] : files).map((main) => digestOf(['mix', main, ...sorted].join())),
  };
}

/**
 * Sound files that are aligned run on the first one's clock, with its drift and dropouts. So this gives the index of
 * the file that must come first for the edits under `fingerprint` to hold.
 */
export function leadOf({ files }: Layout, { fingerprints }: Arrangement, fingerprint: string): number {
  const own = fingerprintsOf(files);
  return fingerprints.includes(fingerprint) ? fingerprints.indexOf(fingerprint) : own.indexOf(own.toSorted()[0] ?? '');
}

/** Finds where an arrangement's edits are filed, and what other arrangements of the same files have. */
export async function findEdits(
  store: EditStore,
  { files }: Layout,
  { identity, label, fingerprints }: Arrangement,
): Promise<Pick<Recording, 'fingerprint' | 'otherEdits'>> {
  let fingerprint = identity;
  const { content } = await store.update(digestOf(fingerprintsOf(files).sort().join()), CLAIMS, (stored) => {
    const { claims = {} } = stored.content ?? {};
    const isOwn = (each: string): boolean => claims[each]?.identity === identity;
    const open = [...fingerprints, identity].filter((each) => isOwn(each) || !claims[each]);
    fingerprint = open.find((each) => store.has(each)) ?? open.find(isOwn) ?? open[0] ?? identity;
    return isOwn(fingerprint) ? undefined : { claims: { ...claims, [fingerprint]: { identity, label } } };
  });
  const { claims = {} } = content ?? {};
  const otherEdits: Recording['otherEdits'] = [];
  for (const other of new Set([...fingerprints, ...Object.keys(claims)])) {
    // What cannot be read is told of where it is opened.
    const stored = other === fingerprint ? undefined : await store.read(other, EDITS).catch(() => undefined);
    if (stored?.content) otherEdits.push({ label: claims[other]?.label ?? 'another order', edits: stored.content });
  }
  return { fingerprint, otherEdits };
}

/** The files whose times are the recording's. A mix of sound alone has none: it starts with whichever began first. */
function clockOf(recording: Recording): string[] {
  const { files, isMix } = layoutOf(recording);
  return fingerprintsOf(files.filter(({ width }) => width || !isMix));
}

/**
 * Gives `next` the edits and the transcript of the recording that it was made from, if their times still hold. They
 * replace only what they grew from. Whatever does not come along is offered.
 */
export async function follow(store: EditStore, last: Source, next: Source, isMoved = false): Promise<Source> {
  const [before, after] = [clockOf(last.recording), clockOf(next.recording)];
  const isSameClock = !isMoved && before.length > 0 && before.every((file, at) => file === after[at]);
  // What cannot be read is told of where it is opened.
  const read = <Content>(kind: Kind<Content>): Promise<Stored<Content>> =>
    store.read(last.recording.fingerprint, kind).catch(() => ({}));
  const [edits, words] = [await read(EDITS), await read(TRANSCRIPT)];
  const inherited = isSameClock ? [...(last.inherited ?? [])] : [];
  const hand = <Content>(kind: Kind<Content>, { content, revision }: Stored<Content>): Promise<unknown> =>
    store.update(next.recording.fingerprint, kind, (stored) => {
      if (!revision || (stored.revision && !inherited.includes(stored.revision))) return undefined;
      inherited.push(revision);
      return content;
    });
  if (isSameClock) await Promise.all([hand(EDITS, edits), hand(TRANSCRIPT, words)]);
  const label = namesOf(layoutOf(last.recording).files).join(' ');
  const own = edits.content && [{ label, edits: edits.content, transcript: words.content }];
  const left = inherited.includes(edits.revision ?? '') ? [] : (own ?? last.recording.otherEdits ?? []);
  const offered = [...left, ...(next.recording.otherEdits ?? [])];
  const recording = { ...next.recording, otherEdits: uniqWith(offered, (a, b) => isEqual(a.edits, b.edits)) };
  if (!isSameClock) return { ...next, recording };
  return { ...next, inherited, transcript: last.transcript, recording: { ...recording, start: last.recording.start } };
}
