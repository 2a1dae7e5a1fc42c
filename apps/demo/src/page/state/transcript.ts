import { decide, type Measurements } from '@hushcut/decide';
import { misfitOf } from '@hushcut/decide/internal';
import type { TimeSpan } from '@hushcut/timeline';
import { without } from '@hushcut/timeline/internal';
import { markFillers, markRetakes, type Transcript, type Word } from '@hushcut/words';
import { runsOf } from '@hushcut/words/internal';
import pLimit from 'p-limit';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { type Edits, type Marking, type NamedTranscript, pointKey, type StruckWord } from '../../api.js';
import { Revised, StaleError } from '../client.js';
import { sleep, useTask } from '../tasks.js';
import { withoutPoints, withPoints } from './edits.js';
import type { WordRange } from './selection.js';

const MISFIT_DELAY_MILLISECONDS = 300;

const STALE = 'another transcript was saved meanwhile, and is shown now.\nTo replace or remove it, ask again.';

/** `isLoaded` once the stored one has come, or there is none. */
export function useTranscript(recordingId: string) {
  const [state, setState] = useState<{ named?: NamedTranscript; isLoaded?: true; error?: string }>({});
  const fail = (error: string): void => setState((last) => ({ ...last, isLoaded: true, error }));
  // Requests take turns, so that each builds on the revision that is shown.
  const inTurn = useMemo(() => pLimit(1), []);
  const stored = useMemo(() => new Revised<NamedTranscript | null>(`recordings/${recordingId}/transcript`), []);
  const show = async (init?: RequestInit, route?: string): Promise<void> =>
    setState({ isLoaded: true, named: (await stored.request(init, route)) ?? undefined });

  async function replace(name: string, route: string, init?: RequestInit): Promise<void> {
    await show({ method: 'PUT', ...init }, route).catch(async (error: Error) => {
      if (error instanceof StaleError) await show().catch(() => {});
      fail(`${name}: ${error instanceof StaleError ? STALE : error.message}`);
    });
  }

  const refresh = (): Promise<void> => inTurn(() => show().catch(({ message }: Error) => fail(message)));
  useEffect(() => void refresh(), []);
  return {
    ...state,
    refresh,
    fail,
    dismiss: () => setState((last) => ({ ...last, error: undefined })),
    remove: () => inTurn(replace, state.named?.name ?? '', '', { method: 'DELETE' }),
    open: (file: File) => inTurn(replace, file.name, `?name=${encodeURIComponent(file.name)}`, { body: file }),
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
  const keys = new Set(struck.map(pointKey));
  const isStruck = (word: Word): boolean => starts.has(toStruck(word).start) && keys.has(pointKey(toStruck(word)));
  return { ...transcript, words: transcript.words.map((word) => (isStruck(word) ? { ...word, isCut: true } : word)) };
}

/** For the eye and the captions. Edits know a word by the text that it came with. */
export function withCorrections(transcript: Transcript, corrected: Edits['corrected'] = []): Transcript {
  const texts = new Map(corrected.map((each) => [pointKey(each), each.as]));
  const correct = (word: Word): Word => ({ ...word, text: texts.get(pointKey(toStruck(word))) ?? word.text });
  return texts.size > 0 ? { ...transcript, words: transcript.words.map(correct) } : transcript;
}

/** Several words become one. With no text, they are as they came. */
export function correcting(edits: Edits, words: readonly Word[], text: string): Edits {
  const corrected = words.map((word, at) => ({ ...toStruck(word), as: at === 0 ? text : '' }));
  return (text ? withPoints : withoutPoints)(edits, { corrected });
}

/** Each run of the words that these flags would cut. */
export function findMarked(transcript: Transcript, { fillers = false, filler, retakes }: Marking): WordRange[] {
  const marked = markFillers(transcript, { hesitations: fillers, others: filler });
  const { words } = retakes ? markRetakes(marked).transcript : marked;
  const runs = runsOf({ from: 0, to: words.length }, (index) => Boolean(words[index]?.isCut));
  return runs.map(({ from, to }) => ({ from, to: to - 1 }));
}

export const wordsIn = (words: readonly Word[], ranges: readonly WordRange[]): Word[] =>
  ranges.flatMap(({ from, to }) => words.slice(from, to + 1));

/** Brings words back, whether they were struck out, or cut by hand or by a list. */
export function restoring(edits: Edits, words: readonly Word[]): Edits {
  const all = { start: words[0]?.startSeconds ?? 0, end: words.at(-1)?.endSeconds ?? 0 };
  return { ...withoutPoints(edits, { struck: words.map(toStruck) }), cut: without(edits.cut, [all]) };
}

/** A kept stretch would win over the words in it, so it gives way. */
export function striking(edits: Edits, words: readonly Word[]): Edits {
  return { ...withPoints(edits, { struck: words.map(toStruck) }), keep: without(edits.keep, words.map(spanOf)) };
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
    const isToCheck = named && measured && !named.transcript.isOwn;
    const misfit = isToCheck ? misfitOf(named.transcript, [{ measurements: measured, startFlicks: 0 }]) : undefined;
    setWarning(misfit && `${named?.name} may be of another recording: it ${misfit}.`);
  }
  useTask((signal) => sleep(MISFIT_DELAY_MILLISECONDS, signal).then(check), [named, measured?.durationFlicks]);
  return warning;
}

/** A transcript of a whole mix may count from before the picture. */
export function onPageClock(named?: NamedTranscript, measured?: Measurements): NamedTranscript | undefined {
  const moved = named && measured?.zeroFlicks && decide(measured, { transcript: named.transcript }).transcript;
  return moved ? { ...named, transcript: moved } : named;
}
