import { decide, type Measurements } from '@hushcut/decide';
import { misfitOf } from '@hushcut/decide/internal';
import type { TimeSpan } from '@hushcut/timeline';
import { without } from '@hushcut/timeline/internal';
import type { Transcript, Word } from '@hushcut/words';
import pLimit from 'p-limit';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type Edits, type NamedTranscript, type StruckWord, struckKey } from '../../api.js';
import { buildingOn, request, revisionOf, StaleError } from '../client.js';
import { sleep, useTask } from '../tasks.js';
import { addStruck, removeStruck } from './edits.js';

const MISFIT_DELAY_MILLISECONDS = 300;

const STALE = 'another transcript was saved meanwhile, and is shown now.\nTo replace it, choose yours again.';

/** `isLoaded` once the stored one has come, or there is none. */
export function useTranscript(recordingId: string) {
  const [state, setState] = useState<{ named?: NamedTranscript; isLoaded?: true; error?: string }>({});
  const fail = (error: string): void => setState((last) => ({ ...last, isLoaded: true, error }));
  // Requests take turns, so that each builds on the revision that is shown.
  const inTurn = useMemo(() => pLimit(1), []);
  const revision = useRef<string>(undefined);

  async function show(route = '', init?: RequestInit): Promise<void> {
    const response = await request(`recordings/${recordingId}/transcript${route}`, init);
    setState({ isLoaded: true, named: (await response.json()) ?? undefined });
    revision.current = revisionOf(response);
  }

  async function replace(name: string, route: string, body?: File): Promise<void> {
    await show(route, { method: 'PUT', body, headers: buildingOn(revision.current) }).catch(async (error: Error) => {
      if (error instanceof StaleError) await show().catch(() => {});
      fail(`${name}: ${error instanceof StaleError ? STALE : error.message}`);
    });
  }

  useEffect(() => void inTurn(() => show().catch(({ message }: Error) => fail(message))), []);
  return {
    ...state,
    open: (file: File) => inTurn(replace, file.name, `?name=${encodeURIComponent(file.name)}`, file),
    /** Takes the one that `--transcript` gave, in place of the stored one. */
    openGiven: () => inTurn(replace, state.named?.unusedName ?? '', '/given'),
  };
}

export const spanOf = ({ startSeconds, endSeconds }: Word): TimeSpan => ({ start: startSeconds, end: endSeconds });

export const toStruck = ({ startSeconds, givenStartSeconds: start = startSeconds, text }: Word): StruckWord => ({
  start,
  text,
});

export function markStruck(transcript: Transcript, struck: readonly StruckWord[] = []): Transcript {
  const starts = new Set(struck.map(({ start }) => start));
  const keys = new Set(struck.map(struckKey));
  const isStruck = (word: Word): boolean => starts.has(toStruck(word).start) && keys.has(struckKey(toStruck(word)));
  return { ...transcript, words: transcript.words.map((word) => (isStruck(word) ? { ...word, isCut: true } : word)) };
}

/** Brings words back, whether they were struck out, or cut by hand or by a list. */
export function restoring(edits: Edits, words: readonly Word[]): Edits {
  const all = { start: words[0]?.startSeconds ?? 0, end: words.at(-1)?.endSeconds ?? 0 };
  return { ...removeStruck(edits, words.map(toStruck)), cut: without(edits.cut, [all]) };
}

/** A kept stretch would win over the words in it, so it gives way. */
export function striking(edits: Edits, words: readonly Word[]): Edits {
  return { ...addStruck(edits, words.map(toStruck)), keep: without(edits.keep, words.map(spanOf)) };
}

/** For edits that come from a file, which knows nothing of the words that are struck out. */
export const stillStruck = (edits: Edits, words: readonly Word[]): Edits =>
  striking(
    edits,
    words.filter(({ isCut }) => isCut),
  );

/** A warning, if the transcript seems to be of another recording. It can wait until the page has been drawn. */
export function useMisfit(named?: NamedTranscript, measured?: Measurements): string | undefined {
  const [warning, setWarning] = useState<string>();
  function check(): void {
    if (!named || !measured) return;
    const misfit = misfitOf(named.transcript, [{ measurements: measured, startFlicks: 0 }]);
    setWarning(misfit && `${named.name} may be of another recording: it ${misfit}.`);
  }
  useTask((signal) => sleep(MISFIT_DELAY_MILLISECONDS, signal).then(check), [named, measured?.durationFlicks]);
  return warning;
}

/** A transcript of a whole mix may count from before the picture. */
export function onPageClock(named?: NamedTranscript, measured?: Measurements): NamedTranscript | undefined {
  const moved = named && measured?.zeroFlicks && decide(measured, { transcript: named.transcript }).transcript;
  return moved ? { ...named, transcript: moved } : named;
}

/** A warning, if words were struck out in another transcript than this. */
export function straysOf(marked: Transcript | undefined, { struck = [] }: Edits): string | undefined {
  const count = struck.length - (marked?.words.filter(({ isCut }) => isCut).length ?? 0);
  const cause = `${count} of the words that you struck out ${count === 1 ? 'is' : 'are'} not in this transcript`;
  return count > 0 ? `${cause}, and so not cut. Open the earlier transcript to cut them again.` : undefined;
}
