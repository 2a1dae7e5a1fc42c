import { toSeconds } from '@hushcut/timeline';
import { type Cue, flicksOf, readCues, STAMP } from '@hushcut/timeline/internal';
import { oneLine } from '../text.js';
import type { Transcript, Word } from '../transcript.js';
import { type Piece, toWords } from './pieces.js';

const INLINE_STAMP = new RegExp(`<(${STAMP})>`);
const MARKUP = new RegExp(
  String.raw`<rt>[^<]*|<(?:/?(?:[biucv]|font|lang|ruby|rt)(?:[ .][^<>]*)?|${STAMP})>|\{\\[^{}]*\}`,
  'gi',
);
const ENTITIES: Record<string, string> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  nbsp: ' ',
  lrm: '',
  rlm: '',
};
/** YouTube gives only starts, so the last word of a line would last through any pause after it. */
const MAX_WORD_SECONDS = 2;

function plain(text: string): string {
  return text
    .replace(MARKUP, '')
    .replace(/&(amp|lt|gt|quot|apos|nbsp|lrm|rlm);|&#(\d{1,6}|x[\da-f]{1,5});/g, (_, name: string, code: string) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] as string),
    )
    .replaceAll('\u2060', '');
}

function withoutNotes(cue: Cue): Cue {
  const note = cue.lines.findIndex(
    (line, index) => cue.lines[index - 1] === '' && /^(?:NOTE|STYLE|REGION)\b/.test(line),
  );
  return note < 0 ? cue : { ...cue, lines: cue.lines.slice(0, note) };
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

function wholeCue({ startFlicks, endFlicks, lines }: Cue): Word {
  const text = lines.join('\n');
  const speaker = /<v(?:\.[^\s<>]*)? ([^<>]+)>/.exec(text)?.[1];
  return {
    text: oneLine(plain(text)),
    startSeconds: toSeconds(startFlicks),
    endSeconds: toSeconds(Math.max(startFlicks, endFlicks)),
    ...(speaker && { speaker }),
  };
}

function piecesOf(cue: Cue): Piece[] {
  const whole = wholeCue(cue);
  // Texts and times take turns.
  const parts = ` ${cue.lines.join(' ')}`.split(INLINE_STAMP);
  const secondsAt = (index: number): number | undefined =>
    parts[index] ? toSeconds(flicksOf(parts[index])) : undefined;
  return parts.flatMap((part, index) => {
    if (index % 2 === 1) return [];
    const space = /\s$/.test(plain(parts[index - 2] ?? '')) ? ' ' : '';
    const text = space + plain(part);
    const startSeconds = secondsAt(index - 1) ?? whole.startSeconds;
    const limitSeconds = startSeconds + MAX_WORD_SECONDS * text.trim().split(' ').length;
    const endSeconds = Math.min(secondsAt(index + 1) ?? whole.endSeconds, limitSeconds);
    return text.trim() ? [{ text, startSeconds, endSeconds, speaker: whole.speaker }] : [];
  });
}

/** SubRip or WebVTT: by word if it has times within its lines, and otherwise by cue. Undefined if it has no cues. */
export function readSubtitles(text: string): Transcript | undefined {
  const isWebVtt = /^\s*WEBVTT/.test(text);
  const written = readCues(text, isWebVtt).map((cue) => (isWebVtt ? withoutNotes(cue) : cue));
  if (written.length === 0) return undefined;
  const language = /^Language: *([\w-]+)/m.exec(text.slice(0, text.indexOf('-->')))?.[1];
  const hasWordTimes = INLINE_STAMP.test(text);
  // Converted to SubRip, rolling captions lose their word times but keep the cues of 10 ms that scroll them.
  const scrolls = written.filter((cue) => toSeconds(cue.endFlicks - cue.startFlicks) < 0.02);
  const cues = hasWordTimes || scrolls.length > written.length / 4 ? withoutRepeats(written) : written;
  if (hasWordTimes) return { words: toWords(cues.flatMap(piecesOf)), language };
  return { words: cues.map(wholeCue).filter((cue) => cue.text), language, isByCue: true };
}
