import { toFlicks } from '@hushcut/timeline';
import { checkSize, decodeText, quoted, stampLike } from '@hushcut/timeline/internal';
import { unreadable } from '../reading/pieces.js';
import { readSubtitles } from '../reading/subtitles.js';
import { withoutNames } from '../speakers.js';
import { endsClause, endsSentence, endsUnspaced, oneLine, startsUnspaced } from '../text.js';
import type { Transcript, Word } from '../transcript.js';
import {
  ALIKE,
  type Change,
  findChanges,
  interpret,
  likenessOf,
  removedBy,
  removedCount,
  type Texts,
  typedBy,
  typedCount,
} from './changes.js';
import { findMoves } from './moves.js';
import { type Token, textOf, tokenise } from './tokens.js';

const MAX_MIB = 4;
const PAUSE_SECONDS = 0.3;
const MAX_NAMED = 3;

const WARNINGS = {
  moved: 'Moved text stays where it was said, and is not cut',
  added: 'Added text has no sound, and is not in the captions',
  inserted: 'Words added within a sentence go only into the captions',
  replaced: 'Text with other words typed in its place is not cut (to cut it, only delete it)',
  partial: 'Text that is timed as one is cut only if all of it is deleted, so this stays',
};
type Report = (kind: keyof typeof WARNINGS, saidIndex: number, text: string) => void;

/** What became of a said token: the text that now stands for it, or one of these. */
const DELETED = Symbol('deleted');
const AS_SAID = Symbol('as said');
type Fate = string | typeof DELETED | typeof AS_SAID;

function readTyped(text: string, { words }: Transcript): Token[] {
  if (/^(?:\{\\rtf|PK\p{Cc}|%PDF|ÐÏ)/u.test(text)) {
    throw unreadable('this is a document, not plain text.\nSave it as .txt, in UTF-8.');
  }
  const cues = /\d *--> *\d+:\d/.test(text) ? readSubtitles(text) : undefined;
  const tokens = tokenise(withoutNames(cues?.words.map((word) => word.text).join('\n') ?? text, words));
  if (tokens.length > 0) return tokens;
  throw unreadable('this text has no words, so all would be cut.\nCheck that it was saved.');
}

function edgeBetween(before: Word | undefined, after: Word | undefined, isByCue = false): number {
  if (!before || !after) return 1;
  if (before === after) return -2;
  const isPause = after.startSeconds - before.endSeconds >= PAUSE_SECONDS;
  return Number(isByCue || isPause || before.speaker !== after.speaker || endsClause(before.text));
}

/** Any text's common words are found in a long transcript, one by one. Runs of three are not. */
function checkRelated(changes: readonly Change[], { said, typed }: Texts): void {
  const ends = [...changes.map(({ start }) => start), said.length];
  const runs = ends.map((end, index) => end - (changes[index - 1]?.end ?? 0));
  const shareInRuns = (least: number): number =>
    runs.reduce((sum, run) => sum + (run >= least ? run : 0), 0) / typed.length;
  const isThinned = shareInRuns(1) >= 0.6 && (typed.length >= said.length / 3 || typed.length < 3);
  if (shareInRuns(3) >= 0.3 || isThinned || Math.max(said.length, typed.length) < 6) return;
  const cause = 'this text has almost nothing in common with the transcript.';
  throw unreadable(`${cause}\nCheck that both are of this recording, and save the text as UTF-8.`);
}

/** "example.com" for "example dot com". */
function isSpokenPunctuation(change: Change, { typed }: Texts): boolean {
  const before = typed[change.typedStart - 1]?.text ?? '';
  const after = typed[change.typedStart]?.text ?? '';
  return removedCount(change) === 1 && /\w[./:_]$/.test(before) && /^[a-z\d]/.test(after);
}

function decideFates(changes: readonly Change[], texts: Texts, report: Report): Fate[] {
  const { said, typed } = texts;
  const moved = findMoves(changes, texts);
  const fates: Fate[] = [];
  for (const change of interpret(changes, texts)) {
    const { start, end, typedStart, typedEnd } = change;
    for (const { text } of typed.slice(typedStart - (start - fates.length), typedStart)) fates.push(text);
    const removed = removedBy(change, texts);
    const added = typedBy(change, texts);
    const isArrival = moved.typed.subarray(typedStart, typedEnd).includes(1);
    const departure = moved.said.subarray(start, end).indexOf(1);
    if (departure >= 0) report('moved', start + departure, textOf(removed.slice(departure)));

    if (removed.length === 0) {
      // A word or two within a sentence is what a recogniser misses.
      const last = fates.at(-1);
      const isMissed =
        !isArrival && added.length <= 2 && typeof last === 'string' && !endsSentence(last) && !/\n/.test(textOf(added));
      if (isMissed) fates[start - 1] = last + textOf(added);
      if (!isArrival) report(isMissed ? 'inserted' : 'added', start, textOf(added));
    } else if (added.length === 0) {
      const fate = isSpokenPunctuation(change, texts) ? '' : DELETED;
      for (const isMoved of moved.said.subarray(start, end)) fates.push(isMoved ? AS_SAID : fate);
    } else {
      const longer = Math.max(removed.length, added.length);
      const isLopsided = longer > 3 * Math.min(removed.length, added.length) + 3;
      const isSmall = longer === 1 || (longer <= 6 && /\d/.test(textOf([...removed, ...added])));
      const isSpelling = likenessOf(change, texts) >= (longer > 6 ? 0.9 : ALIKE + 0.15);
      if (departure < 0 && !isSmall && !isSpelling) report('replaced', start, textOf(removed));
      const isCorrection = isSpelling || !(isLopsided || isArrival || departure >= 0);
      const shareFrom = (index: number): number => Math.ceil((index * typedCount(change)) / removed.length);
      for (const index of removed.keys()) {
        fates.push(isCorrection ? textOf(added.slice(shareFrom(index), shareFrom(index + 1))) : AS_SAID);
      }
    }
  }
  return fates.concat(typed.slice(typed.length - (said.length - fates.length)).map(({ text }) => text));
}

/** Whether a word's new text carries on the word before, as in "all-female" or "20" for two words. */
function continues(before: Word, text: string): boolean {
  return (
    !text || !(/^\s/.test(text) || startsUnspaced(text) || endsUnspaced(before.text) || /[—–…]$/.test(before.text))
  );
}

function applyFates(
  { words, isByCue }: Transcript,
  counts: readonly number[],
  fates: readonly Fate[],
  report: Report,
): Word[] {
  const edited: Word[] = [];
  let start = 0;
  for (const [index, word] of words.entries()) {
    const own = fates.slice(start, start + (counts[index] as number));
    // A mark with no words goes with the passage around it.
    const deciding = own.length > 0 ? own : [fates[start - 1] ?? fates[start], fates[start] ?? fates[start - 1]];
    const last = edited.at(-1);
    if (deciding.every((fate) => fate === DELETED)) edited.push({ ...word, isCut: true });
    else if (own.length === 0 || own.some((fate) => typeof fate !== 'string')) {
      if (own.includes(DELETED)) report('partial', start, word.text);
      edited.push(word);
    } else {
      const text = own.join('');
      if (last && !last.isCut && !word.isCut && !isByCue && continues(last, text)) {
        const endSeconds = Math.max(last.endSeconds, word.endSeconds);
        edited[edited.length - 1] = { ...last, text: oneLine(last.text + text), endSeconds };
      } else edited.push({ ...word, text: oneLine(text) });
    }
    start += own.length;
  }
  return edited;
}

/**
 * Compares a transcript with its text as someone edited it (up to 4 MiB). Deleted words get `isCut`, and corrected ones
 * their new text; words that were corrected into one become one. Whatever is in doubt is kept, with a warning.
 * Throws a `ReadError` for a text that is empty, or is not of this transcript.
 */
export function markDeleted(
  transcript: Transcript,
  editedText: string | Uint8Array,
): { transcript: Transcript; warnings: string[] } {
  checkSize(editedText, MAX_MIB, 'an edited text');
  const decoded = decodeText(editedText);
  const typed = readTyped(decoded.text, transcript);
  const tokensByWord = transcript.words.map(({ text }) => tokenise(text));
  const owners = transcript.words.flatMap((word, index) => (tokensByWord[index] as Token[]).map(() => word));
  const edges = Int8Array.from({ length: owners.length + 1 }, (_, i) =>
    edgeBetween(owners[i - 1], owners[i], transcript.isByCue),
  );
  const texts = { said: tokensByWord.flat(), typed, edges, language: transcript.language };
  const changes = findChanges(texts);
  checkRelated(changes, texts);

  const places = new Map<keyof typeof WARNINGS, string[]>();
  const report: Report = (kind, saidIndex, text) => {
    const seconds = owners[saidIndex]?.startSeconds ?? owners.at(-1)?.endSeconds ?? 0;
    const place = `${quoted(oneLine(text))} at ${stampLike('00:00.0', toFlicks(seconds), 1)}`;
    if (!places.get(kind)?.push(place)) places.set(kind, [place]);
  };
  const counts = tokensByWord.map(({ length }) => length);
  const words = applyFates(transcript, counts, decideFates(changes, texts, report), report);
  const warnings = [...places].map(([kind, all]) => {
    const more = all.length > MAX_NAMED ? `, and ${all.length - MAX_NAMED} more` : '';
    return `${WARNINGS[kind]}: ${all.slice(0, MAX_NAMED).join(', ')}${more}.`;
  });
  if (decoded.warning) warnings.push(decoded.warning);
  return { transcript: { ...transcript, words }, warnings };
}
