import { decide, type Measurements } from '@hushcut/decide';
import { misfitOf } from '@hushcut/decide/internal';
import type { TimeSpan } from '@hushcut/timeline';
import { without } from '@hushcut/timeline/internal';
import type { Transcript, Word } from '@hushcut/words';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Edits, type NamedTranscript, type StruckWord, struckKey } from '../../api.js';
import { buildingOn, request, revisionOf, StaleError } from '../client.js';
import { addStruck, removeStruck } from './edits.js';

const MISFIT_DELAY_MILLISECONDS = 300;

export interface TranscriptState {
  named?: NamedTranscript;
  /** The stored one has come, or there is none. */
  isLoaded: boolean;
  error?: string;
  open(file: File): void;
  /** Takes the one that `--transcript` gave, in place of the stored one. */
  openGiven(): void;
}

const STALE = 'another transcript was saved meanwhile, and is shown now.\nTo replace it, choose yours again.';

export function useTranscript(recordingId: string): TranscriptState {
  const path = `recordings/${recordingId}/transcript`;
  const [state, setState] = useState<Pick<TranscriptState, 'named' | 'isLoaded' | 'error'>>({ isLoaded: false });
  const fail = (error: string): void => setState((last) => ({ ...last, isLoaded: true, error }));
  /** Of the one that is shown. Requests take turns, so that each builds on the one before. */
  const revision = useRef<Promise<string | undefined>>(Promise.resolve(undefined));

  async function show(response: Response): Promise<string | undefined> {
    setState({ isLoaded: true, named: (await response.json()) ?? undefined });
    return revisionOf(response);
  }

  const load = (): Promise<string | undefined> => request(path).then(show);

  function inTurn(job: (shown?: string) => Promise<string | undefined>, describe: (error: Error) => string): void {
    revision.current = revision.current.then((shown) =>
      job(shown).catch(async (error: Error) => {
        const current = error instanceof StaleError ? await load().catch(() => shown) : shown;
        fail(describe(error));
        return current;
      }),
    );
  }

  function replace(name: string, route: string, body?: File): void {
    inTurn(
      async (shown) => show(await request(path + route, { method: 'PUT', body, headers: buildingOn(shown) })),
      (error) => `${name}: ${error instanceof StaleError ? STALE : error.message}`,
    );
  }

  useEffect(() => inTurn(load, ({ message }) => message), [path]);
  return {
    ...state,
    open: (file) => replace(file.name, `?name=${encodeURIComponent(file.name)}`, file),
    openGiven: () => replace(state.named?.unusedName ?? '', '/given'),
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

export const restoring = (edits: Edits, words: readonly Word[]): Edits => removeStruck(edits, words.map(toStruck));

/** A kept stretch would win over the words in it, so it gives way. */
export function striking(edits: Edits, words: readonly Word[]): Edits {
  return { ...addStruck(edits, words.map(toStruck)), keep: without(edits.keep, words.map(spanOf)) };
}

/** A warning, if the transcript seems to be of another recording. It can wait until the page has been drawn. */
export function useMisfit(named: NamedTranscript | undefined, measured: Measurements | undefined): string[] {
  const [warnings, setWarnings] = useState<string[]>([]);
  useEffect(() => {
    if (!named || !measured) return;
    const timer = setTimeout(() => {
      const misfit = misfitOf(named.transcript, [{ measurements: measured, startFlicks: 0 }]);
      setWarnings(misfit ? [`${named.name} may be of another recording: it ${misfit}.`] : []);
    }, MISFIT_DELAY_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [named, measured?.durationFlicks]);
  return warnings;
}

/** A transcript of a whole mix may count from before the picture. */
export function onPageClock(named?: NamedTranscript, measured?: Measurements): NamedTranscript | undefined {
  const moved = named && measured?.zeroFlicks && decide(measured, { transcript: named.transcript }).transcript;
  return moved ? { ...named, transcript: moved } : named;
}

/** A warning, if words were struck out in another transcript than this. */
export function straysOf(marked: Transcript | undefined, { struck = [] }: Edits): string[] {
  const count = struck.length - (marked?.words.filter(({ isCut }) => isCut).length ?? 0);
  const cause = `${count} of the words that you struck out ${count === 1 ? 'is' : 'are'} not in this transcript`;
  return count > 0 ? [`${cause}, and so not cut. Open the earlier transcript to cut them again.`] : [];
}
