import { ReadError } from '@hushcut/timeline';
import { DISFLUENCY_MARK, endsUnspaced, hasLetters, oneLine, startsUnspaced } from '../text.js';
import type { Word } from '../transcript.js';

/**
 * What a recogniser gives a time to: a word, part of one, or punctuation. A space or a line break at its start opens a
 * new word. Only a space is also one in a script that has none between its words.
 */
export interface Piece {
  text: string;
  startSeconds?: number;
  endSeconds?: number;
  speaker?: string;
  isFiller?: boolean;
}

const SEARCHED_CHARACTERS = 80;
/** How long a word with no times is taken to be, where it has a neighbour on one side only. */
const UNTIMED_SECONDS = 1;

export const unreadable = (message: string): ReadError => new ReadError('TRANSCRIPT_INVALID', message);

/** The text of a piece that opens a word. */
export const asWord = (text: string): string => (/^\s/.test(text) ? text : `\n${text}`);

/** Gives bare pieces the spaces and punctuation that they have in the running text. */
export function respell(pieces: readonly Piece[], text: string): Piece[] {
  let cursor = 0;
  const spelled = pieces.map((piece) => {
    const bare = piece.text.trim();
    const offset = text.slice(cursor, cursor + SEARCHED_CHARACTERS + bare.length).indexOf(bare);
    const between = text.slice(cursor, cursor + offset);
    const isAhead = hasLetters(between);
    // A short piece is found ahead by chance.
    if (offset < 0 || (isAhead && bare.length < 4)) return piece;
    const spelling = cursor === 0 ? asWord(between + bare) : between + bare;
    cursor += offset + bare.length;
    return isAhead ? piece : { ...piece, text: spelling };
  });
  const rest = text.slice(cursor).trim();
  return rest && !hasLetters(rest) ? [...spelled, { text: rest }] : spelled;
}

function joinPieces(pieces: readonly Piece[]): Piece[] {
  const words: Piece[] = [];
  let space = '';
  for (const piece of pieces) {
    const last = words.at(-1);
    const written = (space + piece.text).trimEnd();
    space = (space + piece.text).charAt(written.length);
    const closing = last ? (/^[^\p{L}\p{N}\s\p{Ps}\p{Pi}]*/u.exec(written)?.[0] ?? '') : '';
    const text = written.slice(closing.length);
    // Punctuation is no sound, so its times count for nothing.
    if (last) last.text += closing;
    if (!text) continue;
    if (!last || /^\s/.test(text) || endsUnspaced(last.text) || (startsUnspaced(text) && hasLetters(last.text))) {
      words.push({ ...piece, text });
      continue;
    }
    last.startSeconds = hasLetters(last.text) ? last.startSeconds : piece.startSeconds;
    last.endSeconds = piece.endSeconds;
    last.text += text;
  }
  return words;
}

/** Lone punctuation joins the word before. Untimed neighbours become one word, since nothing tells where they part. */
function gather(words: readonly Piece[]): Piece[] {
  const gathered: Piece[] = [];
  for (const word of words) {
    const last = gathered.at(-1);
    const isSound = /[\p{L}\p{N}%&$€£]/u.test(word.text) || word.text.includes(DISFLUENCY_MARK);
    if (last && (!isSound || (last.endSeconds === undefined && word.startSeconds === undefined))) {
      last.text += word.text;
      if (isSound) last.endSeconds = word.endSeconds;
    } else if (isSound) gathered.push(word);
  }
  return gathered;
}

/** Whole words. One with no times gets the span between its neighbours. */
export function toWords(pieces: readonly Piece[]): Word[] {
  return gather(joinPieces(pieces)).map((word, index, words) => {
    const until = word.endSeconds ?? words[index + 1]?.startSeconds;
    const from = word.startSeconds ?? words[index - 1]?.endSeconds ?? Math.max(0, (until ?? 0) - UNTIMED_SECONDS);
    const startSeconds = word.startSeconds ?? Math.min(from, until ?? from);
    const isAtUnspaced = startsUnspaced(word.text) || endsUnspaced(words[index - 1]?.text ?? '');
    return {
      text: oneLine(word.text),
      startSeconds,
      endSeconds: Math.max(startSeconds, until ?? startSeconds + UNTIMED_SECONDS),
      ...(word.speaker !== undefined && { speaker: word.speaker }),
      ...(isAtUnspaced && /^[^\S\r\n]/.test(word.text) && { isAfterSpace: true }),
      ...(word.isFiller && { isFiller: true }),
    };
  });
}
