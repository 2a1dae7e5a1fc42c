import { ReadError } from '@hushcut/timeline';
import { checkCueLength, checkSize, decodeReversibly, decodeText, quoted } from '@hushcut/timeline/internal';
import type { Transcript, Word } from '../transcript.js';
import { type Fields, has, textOf } from './fields.js';
import { durationOf, FORMATS, OTHER_FORMATS } from './formats.js';
import { toWords, unreadable } from './pieces.js';
import { readSubtitles } from './subtitles.js';

const MAX_MIB = 32;
/** The sound of each word is searched, so the time that this takes grows with how many there are at once. */
const MAX_MEAN_OVERLAP = 32;

/** From a tag such as `en_us` or `eng`, or from a name in English or in the language itself. */
export function languageCode(written = ''): string | undefined {
  const name = written
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[(.].*/, '')
    .trim();
  const tag = /^[a-z]{2,3}(?!\p{L})/u.exec(name)?.[0];
  if (tag || !name) return tag && /^(?!und|mul)[a-z]+/.exec(Intl.getCanonicalLocales(tag)[0] ?? '')?.[0];
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  const isNamed = (code: string, locale: string): boolean =>
    new Intl.DisplayNames(locale, { type: 'language' }).of(code)?.toLowerCase() === name;
  return languageCode(codes.find((code) => isNamed(code, 'en') || isNamed(code, code)));
}

/** A string, or else what Python writes for a time that it lacks, a trailing comma, or the end of one of several objects. */
const BEYOND_JSON = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|,(?=\s*[\]}])|\}(?=\s*\{)/g;
const AS_JSON = new Map(Object.entries({ NaN: 'null', Infinity: 'null', '-Infinity': 'null', ',': '', '}': '},' }));

/** Objects in a row, as JSON lines are, make a list. */
function parseJson(text: string): Fields {
  try {
    const values = JSON.parse(`[${text.replace(BEYOND_JSON, (found) => AS_JSON.get(found) ?? found)}]`).flat();
    return values.length === 1 && text.trimStart().startsWith('{') ? values[0] : { segments: values };
  } catch {
    throw unreadable(
      'this is not valid JSON.\nIt may be cut short or edited: use the file as the recogniser wrote it.',
    );
  }
}

const USUAL_ADVICE =
  "Make it again with whisper --word_timestamps True, with whisperx but not --no_align, from OpenAI's API with " +
  "response_format=verbose_json and timestamp_granularities[]=word, or with Vosk's SetWords(True).";

const untimed = (advice = USUAL_ADVICE): ReadError =>
  unreadable(`this transcript has no times for its words.\n${advice}`);

function refusal(text: string, root?: Fields): ReadError {
  const others = Object.entries(OTHER_FORMATS);
  const [name] = others.find(([, mark]) => (typeof mark === 'string' ? has(root, mark) : mark.test(text))) ?? [];
  const next = `Give SRT, WebVTT, or the JSON of one of these: ${Object.keys(FORMATS).join(', ')}.`;
  if (name) return unreadable(`this is ${name}, which is not read as a transcript.\n${next}`);
  if (!root) return unreadable(`this is not a transcript with times.\n${next}`);
  if (has(root, 'text', 'segments.text') && !has(root, 'words', 'segments.words')) return untimed();
  const keys = Object.keys(root).join(', ');
  return unreadable(`this is JSON of an unknown kind, with ${keys ? quoted(keys) : 'no fields'}.\n${next}`);
}

function readJson(text: string, isBytes = false): Transcript {
  const root = parseJson(text);
  const format = Object.values(FORMATS).find(({ is }) => is(root));
  if (!format && Array.isArray(root.segments) && root.segments.length === 0) return { words: [] };
  if (!format) throw refusal(text, root);
  const pieces = format.read(root, isBytes);
  if (!pieces || (pieces.length > 0 && pieces.every(({ startSeconds }) => startSeconds === undefined))) {
    throw untimed(format.advice);
  }
  for (const piece of pieces) checkCueLength(piece.text.length);
  const language = format.language?.(root, pieces) ?? textOf(root.language);
  return { words: toWords(pieces), language, durationSeconds: durationOf(root) };
}

function readAnyFormat(data: string | Uint8Array, onWarning?: (text: string) => void): Transcript {
  checkSize(data, MAX_MIB, 'a transcript');
  const { text, warning } = decodeText(data);
  // whisper.cpp writes UTF-8, but may split a character between two strings.
  const isBroken = typeof data !== 'string' && (warning !== undefined || text.includes('\uFFFD'));
  const isJson = /^\s*(?:\{|\[\s*[{\]])/.test(text);
  if (isJson && isBroken && /"transcription"\s*:\s*\[/.test(text)) return readJson(decodeReversibly(data).text, true);
  if (warning) onWarning?.(warning);
  const found = isJson ? readJson(text) : readSubtitles(text);
  if (!found) throw refusal(text);
  return found;
}

function checkWords(words: readonly Word[]): void {
  if (words.length === 0) throw unreadable('this transcript has no words.\nCheck that the recogniser heard speech.');
  const saidSeconds = words.reduce((sum, { startSeconds, endSeconds }) => sum + endSeconds - startSeconds, 0);
  const lastSeconds = words.reduce((last, { endSeconds }) => Math.max(last, endSeconds), 0);
  if (saidSeconds <= MAX_MEAN_OVERLAP * lastSeconds) return;
  const cause = `this has more than ${MAX_MEAN_OVERLAP} words or cues at a time, which is the limit.`;
  throw new ReadError('LIMIT_EXCEEDED', `${cause}\nCheck their ends.`);
}

/**
 * Reads a recogniser's JSON, SubRip or WebVTT of up to 32 MiB, told apart by content. Give bytes where you have them:
 * whisper.cpp may split a character between two strings. `onWarning` hears of an encoding that is not Unicode.
 * Throws a `ReadError`.
 */
export function readTranscript(
  data: string | Uint8Array,
  { onWarning }: { readonly onWarning?: (text: string) => void } = {},
): Transcript {
  const found = readAnyFormat(data, onWarning);
  const words = found.words.filter(({ text }) => text !== '[BLANK_AUDIO]');
  checkWords(words);
  const language = languageCode(found.language);
  return {
    words: words.toSorted((a, b) => a.startSeconds - b.startSeconds),
    ...(language && { language }),
    ...(found.durationSeconds && { durationSeconds: found.durationSeconds }),
    ...(found.isByCue && { isByCue: true }),
  };
}
