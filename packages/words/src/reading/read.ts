import { ReadError } from '@hushcut/timeline';
import { checkSize, decodeReversibly, decodeText } from '@hushcut/timeline/internal';
import type { Transcript } from '../transcript.js';
import { readRecognised, readWhisperCpp } from './recognisers.js';
import { readSubtitles } from './subtitles.js';

const MAX_MIB = 32;

/** From a tag such as `en_us`, or from a name in English, which is what OpenAI's API gives. */
function languageCode(written = ''): string | undefined {
  const name = written.trim().toLowerCase();
  const tag = /^[a-z]{2,3}(?![a-z])/.exec(name)?.[0];
  if (tag || !name) return tag && /^[a-z]{2}\b/.exec(Intl.getCanonicalLocales(tag)[0] ?? '')?.[0];
  const names = new Intl.DisplayNames('en', { type: 'language' });
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  return languageCode(codes.find((code) => names.of(code)?.toLowerCase() === name));
}

function parseJson(text: string): Record<string, unknown> {
  try {
    // Python writes NaN for a time that it lacks.
    return JSON.parse(text.replace(/(?<=[^\\]": ?)NaN(?=\s*[,}])/g, 'null'));
  } catch {
    const message = 'this is not valid JSON.\nIt may be cut short or edited: use the file as the recogniser wrote it.';
    throw new ReadError('TRANSCRIPT_INVALID', message);
  }
}

function readAnyFormat(data: string | Uint8Array, onWarning?: (text: string) => void): Transcript | undefined {
  checkSize(data, MAX_MIB, 'a transcript');
  const { text, warning } = decodeText(data);
  // whisper.cpp writes UTF-8, but may split a character between two strings.
  const isBroken = typeof data !== 'string' && (warning !== undefined || text.includes('\uFFFD'));
  const isJson = text.trimStart().startsWith('{');
  if (isJson && isBroken && /"transcription"\s*:\s*\[/.test(text)) {
    return readWhisperCpp(parseJson(decodeReversibly(data).text), true);
  }
  if (warning) onWarning?.(warning);
  return isJson ? readRecognised(parseJson(text)) : readSubtitles(text);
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
  if (!found) {
    const formats = 'the JSON of Whisper, whisper.cpp, WhisperX, whisper-timestamped, Deepgram or AssemblyAI';
    throw new ReadError(
      'TRANSCRIPT_INVALID',
      `this is not a transcript with times.\nGive ${formats}, or SRT or WebVTT.`,
    );
  }
  if (found.words.length === 0) {
    throw new ReadError('TRANSCRIPT_INVALID', 'this transcript has no words.\nCheck that the recogniser heard speech.');
  }
  const language = languageCode(found.language);
  return {
    words: found.words.toSorted((a, b) => a.startSeconds - b.startSeconds),
    ...(language && { language }),
    ...(found.durationSeconds && { durationSeconds: found.durationSeconds }),
    ...(found.isByCue && { isByCue: true }),
  };
}
