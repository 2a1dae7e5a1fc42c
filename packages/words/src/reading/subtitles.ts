import { toSeconds } from '@hushcut/timeline';
import { type Cue, flicksOf, readCues, STAMP } from '@hushcut/timeline/internal';
import { oneLine, startsUnspaced } from '../text.js';
import type { Transcript } from '../transcript.js';
import { asWord, type Piece, toWords } from './pieces.js';

/** What one speaker says in a cue, with its markup. */
interface Turn extends Piece {
  startSeconds: number;
  endSeconds: number;
}

const INLINE_STAMP = new RegExp(`<(${STAMP})>`);
const MARKUP = new RegExp(
  String.raw`<rt>[^<]*|<(?:/?(?:[biucv]|font|lang|ruby|rt)(?:[ .][^<>]*)?|${STAMP})>|\{\\[^{}]*\}`,
  'gi',
);
const HIGHLIGHT = /<(?:u|b|font [^<>]*)>([^<]+)<\/(?:u|b|font)>/;
const VOICE = /<v(?:\.[^\s<>]*)?\s([^<>]+)>/;
/** As WhisperX and whisper.cpp name a speaker, and as Zoom does, which may as well be something that was said. */
const LABEL = /^\s*(?:\[([^\]\n]{1,60})\]:|\((speaker [\d?]+)\))/;
const NAME = /^([^\n:<>!?]{1,60}): /;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' };
/** YouTube gives only starts, so the last word of a line would last through any pause after it. */
const MAX_WORD_SECONDS = 2;
const STAMP_SLACK_SECONDS = 0.25;

function plain(text: string): string {
  return text
    .replace(MARKUP, '')
    .replace(/&(amp|lt|gt|quot|apos|nbsp|lrm|rlm);|&#(\d{1,6}|x[\da-f]{1,5});/g, (_, name: string, code: string) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? ''),
    )
    .replaceAll('\u2060', '');
}

/** In rolling captions, a cue's top line repeats the line that came last. */
function withoutRepeats(cues: readonly Cue[]): Cue[] {
  let latest = '';
  return cues.map((cue) => {
    const [top = '', ...rest] = cue.lines;
    const lines = !INLINE_STAMP.test(top) && oneLine(plain(top)) === latest ? rest : cue.lines;
    latest = lines.map((line) => oneLine(plain(line))).findLast(Boolean) ?? latest;
    return { ...cue, lines };
  });
}

function turnsOf(cues: readonly Cue[]): Turn[] {
  const named = cues.filter(({ lines }) => NAME.test(lines[0] ?? '') && !LABEL.test(lines[0] ?? ''));
  const label = named.length > Math.max(1, 0.6 * cues.length) ? NAME : LABEL;
  const turns: Turn[] = [];
  for (const { startFlicks, endFlicks, lines } of cues) {
    const startSeconds = toSeconds(startFlicks);
    const endSeconds = Math.max(startSeconds, toSeconds(endFlicks));
    const written = lines.join('\n').trimEnd();
    const [opening = '', name, otherName] = label.exec(written) ?? [];
    // Names and texts take turns.
    const parts = [name ?? otherName, ...written.slice(opening.length).split(VOICE)];
    for (let index = 1; index < parts.length; index += 2) {
      const text = parts[index] as string;
      const speaker = oneLine(plain(parts[index - 1] ?? ''));
      if (oneLine(plain(text))) turns.push({ text, startSeconds, endSeconds, ...(speaker && { speaker }) });
    }
  }
  return turns;
}

/** Times within the lines. A live stream's count from their cue. A cue whose times fit neither way stays whole. */
function readStamped(turn: Turn): Piece[] {
  const { startSeconds: from, endSeconds: to } = turn;
  const text = asWord(turn.text);
  // Texts and times take turns.
  const parts = text.split(INLINE_STAMP);
  const written = parts.filter((_, index) => index % 2 === 1).map((stamp) => toSeconds(flicksOf(stamp)));
  const stamps = [written, written.map((seconds) => from + seconds)].find((times) =>
    times.every((seconds) => seconds >= from - STAMP_SLACK_SECONDS && seconds <= to + STAMP_SLACK_SECONDS),
  );
  if (!stamps) return [{ ...turn, text: plain(text) }];
  return [from, ...stamps].map((startSeconds, index) => {
    const said = plain(parts[2 * index] as string);
    const limitSeconds = startSeconds + MAX_WORD_SECONDS * said.trim().split(' ').length;
    return { ...turn, text: said, startSeconds, endSeconds: Math.min(stamps[index] ?? to, limitSeconds) };
  });
}

const lineOf = (turn?: Turn): string => plain(turn?.text ?? '').replace(/\s/g, '');

/** Whether a cue shows the same line as the one before it, and only the highlight has moved. */
function movesHighlight(turn: Turn, before?: Turn): boolean {
  return HIGHLIGHT.test(turn.text) && turn.text !== before?.text && lineOf(turn) === lineOf(before);
}

/** A line is shown once for each of its words, and in the pauses between. WhisperX skips the words that it cannot time. */
function readHighlighted(turns: readonly Turn[]): Piece[] {
  const pieces: Piece[] = [];
  // What is left of the line. It stands last among the pieces, untimed, until one of its words comes.
  let rest = '';
  for (const [index, turn] of turns.entries()) {
    const isBetweenWords = [turns[index - 1], turns[index + 1]].some((other) => other && movesHighlight(other, turn));
    const parts = turn.text.split(HIGHLIGHT).map(plain);
    if (parts.length === 1 && isBetweenWords) continue;
    const [lead = '', said = '', ...after] = parts.length === 1 ? ['', ...parts] : parts;
    const place = lead.trim() ? rest.indexOf(said) : -1;
    if (place >= 0) pieces.pop();
    const skipped = place >= 0 ? rest.slice(0, place) : asWord(lead);
    // WhisperX puts spaces between all characters of Chinese and Japanese.
    const isSpread = startsUnspaced(said) && !/\S\S/.test(parts.join(''));
    rest = after.join('');
    pieces.push({ text: isSpread ? skipped.replaceAll(' ', '\n') : skipped, speaker: turn.speaker });
    pieces.push({ ...turn, text: said }, { text: rest, speaker: turn.speaker });
  }
  return pieces;
}

/** Undefined if only whole cues are timed. */
function piecesOf(turns: readonly Turn[]): Piece[] | undefined {
  if (turns.some(({ text }) => INLINE_STAMP.test(text))) return turns.flatMap(readStamped);
  const moves = turns.filter((turn, index) => movesHighlight(turn, turns[index - 1]));
  if (moves.length > turns.length / 5) return readHighlighted(turns);
  // With -ml 1, whisper.cpp gives each token a cue, with the space that opens a word.
  const opening = turns.filter(({ text }) => /^ \S/.test(text) && !startsUnspaced(text));
  const areTokens = opening.length > Math.max(2, turns.length / 3) && !turns.some(({ text }) => /\S\s+\S/.test(text));
  return areTokens ? turns.map((turn) => ({ ...turn, text: plain(turn.text) })) : undefined;
}

/** SubRip or WebVTT: by word if it times them, and otherwise by cue. Undefined if it has no cues. */
export function readSubtitles(text: string): Transcript | undefined {
  const written = [...readCues(text, /^\s*WEBVTT/.test(text))];
  if (written.length === 0) return undefined;
  const language = /^Language: *([\w-]+)/m.exec(text.slice(0, text.indexOf('-->')))?.[1];
  // Converted to SubRip, rolling captions lose their word times but keep the cues of 10 ms that scroll them.
  const scrolls = written.filter((cue) => toSeconds(cue.endFlicks - cue.startFlicks) < 0.02);
  const isRolling = INLINE_STAMP.test(text) || (scrolls.length > written.length / 4 && !HIGHLIGHT.test(text));
  const turns = turnsOf(isRolling ? withoutRepeats(written) : written);
  const pieces = piecesOf(turns);
  if (pieces) return { words: toWords(pieces), language };
  for (const turn of turns) turn.text = oneLine(plain(turn.text));
  return { words: turns, language, isByCue: true };
}
