import { existsSync, statSync } from 'node:fs';
import { HushcutError, type Sidecar } from '@hushcut/core';
import { interruptibly, readDocument } from '@hushcut/core/internal';
import { refuse } from '@hushcut/decide/internal';
import { markDeleted, markFillers, readTranscript, writeCaptions } from '@hushcut/words';
import { withoutExtension } from './local/extensions.js';
import type { BatchFile, Preparation, WordOptions } from './types.js';

/** The same with paths in place of endings. */
type WordFiles = WordOptions & { readonly transcript: string };

const CAPTION_FORMATS = ['srt', 'vtt', 'txt'] as const;
/** What recognisers add to a recording's name, those with word times first. */
const USUAL_ENDINGS = ['.json', '.words.json', '.vtt', '.srt'];

function captionFormat(path: string): (typeof CAPTION_FORMATS)[number] {
  const format = CAPTION_FORMATS.find((name) => path.toLowerCase().endsWith(`.${name}`));
  return format ?? refuse(`cannot tell which captions ${path} is to hold.\nEnd it with .srt, .vtt or .txt.`);
}

export function checkEndings({ transcript, text, captions }: WordOptions = {}): void {
  const wrong = [transcript, text, captions].find((ending) => ending !== undefined && !/^\.[^/\\\0]+$/.test(ending));
  if (wrong !== undefined) refuse(`"${wrong}" is not the ending of a file's name.\nGive one such as .json.`);
  if (captions) captionFormat(captions);
}

/** `talk.json` or `talk.mp4.json`, as recognisers differ. */
function findBeside(input: string, what: string, endings: readonly string[]): string {
  const stem = withoutExtension(input);
  const paths = endings.flatMap((ending) => [input + ending, stem + ending]);
  const found = paths.find((path) => existsSync(path) && statSync(path).isFile());
  if (found) return found;
  throw new HushcutError('INPUT_NOT_FOUND', `${input} has no ${what} beside it.\nPut it at ${stem}${endings[0]}.`);
}

export const captionsPath = (output: string, { captions }: WordOptions = {}): string | undefined =>
  captions && withoutExtension(output) + captions;

export function findWordFiles({ input, output }: BatchFile, words: WordOptions): WordFiles {
  return {
    ...words,
    transcript: findBeside(input, 'transcript', words.transcript ? [words.transcript] : USUAL_ENDINGS),
    text: words.text && findBeside(input, 'edited text', [words.text]),
    captions: captionsPath(output, words),
  };
}

/** Reads and marks the transcript. */
export async function prepareWords(files: WordFiles, signal?: AbortSignal): Promise<Preparation> {
  const { text, captions, fillers = false, filler } = files;
  const format = captions === undefined ? 'txt' : captionFormat(captions);
  const warnings: string[] = [];
  const onWarning = (warning: string): void => void warnings.push(`${files.transcript}: ${warning}`);
  const read = await readDocument(files.transcript, (bytes) => readTranscript(bytes, { onWarning }), signal);
  const edited = text === undefined ? undefined : await readDocument(text, (bytes) => markDeleted(read, bytes), signal);
  const marked = edited?.transcript ?? read;
  warnings.push(...(edited?.warnings ?? []).map((warning) => `${text}: ${warning}`));
  if (read.isByCue && (fillers || filler)) {
    const next = 'For word times: whisper FILE --word_timestamps True --output_format json';
    warnings.push(`${files.transcript} times only whole cues, so fillers inside a cue stay.\n${next}`);
  }
  const marking = { hesitations: fillers, others: filler, onWarning };
  const transcript = fillers || filler ? await interruptibly(() => markFillers(marked, marking), signal) : marked;
  const content: Sidecar['content'] = (result) =>
    interruptibly(() => writeCaptions(result.transcript ?? transcript, result.cutList, format), signal);
  return {
    transcript,
    warnings,
    documents: [files.transcript, ...(text ? [text] : [])],
    sidecars: captions ? [{ path: captions, content }] : [],
  };
}
