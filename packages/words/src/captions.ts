import { type CutList, TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { stampLike } from '@hushcut/timeline/internal';
import { columnsOf, LINE_COLUMNS, lineOf, MIN_CUE_SECONDS, toCues, toPhrases, type Unit } from './caption-lines.js';
import { followNeighbours, TRACE_SECONDS } from './fates.js';
import { isHesitation, keyOf } from './fillers.js';
import { namesOf } from './speakers.js';
import {
  DISFLUENCY_MARK,
  endsSentence,
  endsUnspaced,
  fullStopOf,
  hasLetters,
  oneLine,
  startsUnspaced,
} from './text.js';
import type { Transcript, Word } from './transcript.js';

/** SubRip, WebVTT or plain text, by their usual extensions. */
export type CaptionFormat = 'srt' | 'vtt' | 'txt';

type Clock = (sourceSeconds: number) => number;

const PAUSE_SECONDS = 0.7;
/** What even a cue that shares its time with the next is given. */
const SHORTEST_CUE_SECONDS = 0.1;
/** A segmenter's time grows with the square of a text's length. */
const SEGMENTED_RUN = /.{1,400}\p{M}*/gu;

/** Whisper stretches a word over the pause beside it, so a word is heard if more than a trace of it is kept. */
function isHeard({ startSeconds, endSeconds, isCut, fate }: Word, clock: Clock): boolean {
  if (isCut || fate) return !isCut && fate === 'mistimed';
  const padSeconds = endSeconds - startSeconds < TRACE_SECONDS ? TRACE_SECONDS : 0;
  const keptSeconds = clock(endSeconds + padSeconds) - clock(startSeconds - padSeconds);
  return keptSeconds > Math.min(TRACE_SECONDS, (endSeconds - startSeconds) / 20);
}

function capitalised(text: string, language?: string): string {
  if (/^\S*\p{Lu}/u.test(text)) return text;
  return text.replace(/(?<=^\p{P}*)\p{Ll}/u, (letter) =>
    language === 'tr' && letter === 'i' ? 'İ' : letter.toUpperCase(),
  );
}

/** The words that are left, with the capitals and full stops of those that went. */
function heardWords({ words, language }: Transcript, clock: Clock): Word[] {
  const heard: Word[] = [];
  let dropped: string[] = [];
  let isAfterSpace = false;
  const closeSentence = (next = ''): void => {
    const last = heard.at(-1);
    const end = dropped.findLastIndex(endsSentence);
    if (!last || end < 0 || endsSentence(last.text) || /(?:…|\.\.)$/.test(last.text)) return;
    // If a cut ends within a later sentence, as that of a retake does, the two halves make one.
    const opening = dropped.slice(end + 1);
    if (/^\p{Ll}/u.test(opening[0] ?? next) || !opening.every((text) => isHesitation(keyOf(text), language))) return;
    heard[heard.length - 1] = {
      ...last,
      text: last.text.replace(/[,;:、，]$/, '') + fullStopOf(dropped[end] as string),
    };
  };
  for (const word of words) {
    isAfterSpace ||= Boolean(word.isAfterSpace);
    const text = oneLine(word.text.replaceAll(DISFLUENCY_MARK, ''));
    if (!text || (word.isFiller && !hasLetters(text))) continue;
    if (!isHeard(word, clock)) {
      dropped.push(text);
      continue;
    }
    closeSentence(text);
    const lostCapital = dropped.some((gone) => /^\p{P}*\p{Lu}/u.test(gone)) && endsSentence(heard.at(-1)?.text ?? '.');
    heard.push({ ...word, text: lostCapital ? capitalised(text, language) : text, isAfterSpace });
    dropped = [];
    isAfterSpace = false;
  }
  closeSentence();
  return heard;
}

/** Moves each word that is timed in a pause to the speech that it belongs to. */
function retimed(words: Word[]): Word[] {
  followNeighbours(words, (index, neighbour) => {
    const seconds = words[neighbour]?.[neighbour > index ? 'startSeconds' : 'endSeconds'];
    if (seconds !== undefined) words[index] = { ...(words[index] as Word), startSeconds: seconds, endSeconds: seconds };
  });
  return words;
}

/** The parts of a word or cue between which a line may break, each with its space. */
function partsOf(text: string, segmenter: Intl.Segmenter): string[] {
  return text.split(/(?= [^?!:;»])/).flatMap((part) => {
    if (columnsOf(part) <= LINE_COLUMNS / 2 || !(startsUnspaced(part) || endsUnspaced(part))) return [part];
    const parts: string[] = [];
    for (const { segment, isWordLike } of (part.match(SEGMENTED_RUN) ?? []).flatMap((run) => [
      ...segmenter.segment(run),
    ])) {
      const opens = isWordLike || /\p{Ps}/u.test(segment);
      if (parts.length === 0 || (opens && hasLetters(parts.at(-1) as string))) parts.push(segment);
      else parts[parts.length - 1] += segment;
    }
    return parts;
  });
}

function* toUnits(words: readonly Word[], clock: Clock, isByCue = false): Generator<Unit> {
  const names = namesOf(words);
  // In Japanese a Latin word gets no spaces; in English a Japanese word does.
  const isMostlyUnspaced = words.filter(({ text }) => startsUnspaced(text)).length >= words.length / 2;
  const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });
  for (const [index, word] of words.entries()) {
    const before = words[index - 1];
    const unspacedSides = Number(endsUnspaced(before?.text ?? '')) + Number(startsUnspaced(word.text));
    const space = isByCue || word.isAfterSpace || unspacedSides < (isMostlyUnspaced ? 1 : 2) ? ' ' : '';
    const isAfterBreak = isByCue || word.startSeconds - (before?.endSeconds ?? 0) >= PAUSE_SECONDS;
    const startSeconds = clock(word.startSeconds);
    const secondsPerCharacter = (clock(word.endSeconds) - startSeconds) / word.text.length;
    let offset = 0;
    for (const part of partsOf(word.text, segmenter)) {
      yield {
        text: part.trimStart(),
        space: offset === 0 ? space : part.startsWith(' ') ? ' ' : '',
        startSeconds: startSeconds + offset * secondsPerCharacter,
        endSeconds: startSeconds + (offset + part.length) * secondsPerCharacter,
        speaker: names.get(word.speaker),
        isAfterBreak: isAfterBreak && offset === 0,
      };
      offset += part.length;
    }
  }
}

const ESCAPES = {
  vtt: (line: string): string => line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
  // SubRip has no escapes. An invisible word joiner keeps players from taking text for a tag, an entity or times.
  srt: (line: string): string => line.replace(/<(?=.)|\{|\\|&(?=#?\w+;)|--(?=>)/g, '$&\u2060'),
};

/** Where there are no tags for it, a name opens each turn. */
function* withNames(units: Iterable<Unit>): Generator<Unit> {
  let voice: string | undefined;
  for (const unit of units) {
    yield unit.speaker && unit.speaker !== voice
      ? { ...unit, text: `${unit.speaker}: ${unit.text}`, space: ' ' }
      : unit;
    voice = unit.speaker;
  }
}

/** A voice tag lasts until it is closed, or to the end of its cue. */
function writeVoiced(lines: readonly Unit[][]): string[] {
  let voice: string | undefined;
  const tagged = (unit: Unit): Unit => {
    const tags = unit.speaker === voice ? [] : [voice && '</v>', unit.speaker && `<v ${ESCAPES.vtt(unit.speaker)}>`];
    voice = unit.speaker;
    return { ...unit, text: tags.join('') + ESCAPES.vtt(unit.text) };
  };
  return lines.map((line) => lineOf(line.map(tagged)));
}

function writeCues(units: Iterable<Unit>, format: 'srt' | 'vtt', lengthSeconds: number): string {
  const write = (lines: Unit[][]): { from: number; to: number; text: string } => ({
    from: lines[0]?.[0]?.startSeconds ?? 0,
    to: Math.max(...lines.flat().map((unit) => unit.endSeconds)),
    text: (format === 'vtt' ? writeVoiced(lines) : lines.map((line) => ESCAPES.srt(lineOf(line)))).join('\n'),
  });
  const cues = Array.from(toPhrases(units, MIN_CUE_SECONDS), (phrase) => toCues(phrase).map(write)).flat();
  const stamp = (seconds: number): string =>
    stampLike(format === 'srt' ? '00:00:00,000' : '00:00:00.000', toFlicks(seconds), 3);
  let endSeconds = 0;
  const blocks = cues.map(({ from, to, text }, index) => {
    const startSeconds = Math.max(endSeconds, from);
    const wantedSeconds = Math.max(startSeconds + MIN_CUE_SECONDS, to);
    const nextSeconds = cues[index + 1]?.from ?? lengthSeconds;
    endSeconds = Math.max(startSeconds + SHORTEST_CUE_SECONDS, Math.min(wantedSeconds, nextSeconds));
    return `${format === 'srt' ? `${index + 1}\n` : ''}${stamp(startSeconds)} --> ${stamp(endSeconds)}\n${text}\n`;
  });
  return (format === 'vtt' ? ['WEBVTT\n', ...blocks] : blocks).join('\n');
}

/** A line for each sentence, and an empty line between speakers. */
function writeText(units: Iterable<Unit>): string {
  let text = '';
  let voice: string | undefined;
  for (const phrase of toPhrases(units, 0)) {
    text += `${text && phrase[0]?.speaker !== voice ? '\n' : ''}${lineOf(phrase)}\n`;
    voice = phrase[0]?.speaker;
  }
  return text;
}

/** Captions for the result of a cut list: on its clock, and without the words that are marked or that it removes. */
export function writeCaptions(transcript: Transcript, cutList: CutList, format: CaptionFormat): string {
  const map = TimeMap.fromCutList(cutList);
  const clock: Clock = (seconds) => toSeconds(map.toOutputFlicks(toFlicks(seconds)));
  const units = toUnits(retimed(heardWords(transcript, clock)), clock, transcript.isByCue);
  const shown = format === 'vtt' ? units : withNames(units);
  return format === 'txt' ? writeText(shown) : writeCues(shown, format, toSeconds(map.outputFlicks));
}
