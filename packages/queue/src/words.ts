import { existsSync, statSync } from 'node:fs';
import { HushcutError, type Sidecar } from '@hushcut/core';
import { interruptibly, readDocument } from '@hushcut/core/internal';
import { refuse } from '@hushcut/decide/internal';
import { formatChapters, type ListedChapter, parseChapters } from '@hushcut/timeline';
import { markDeleted, markFillers, markRetakes, readTranscript, type Transcript, writeCaptions } from '@hushcut/words';
import { withoutExtension } from './local/extensions.js';
import type { BatchFile, Preparation, WordOptions } from './types.js';

const CAPTION_FORMATS = ['srt', 'vtt', 'txt'] as const;
/** What recognisers add to a recording's name, those with word times first. */
const USUAL_ENDINGS = ['.json', '.words.json', '.vtt', '.srt'];

function captionFormat(path: string): (typeof CAPTION_FORMATS)[number] {
  const format = CAPTION_FORMATS.find((name) => path.toLowerCase().endsWith(`.${name}`));
  return format ?? refuse(`cannot tell which captions ${path} is to hold.\nEnd it with .srt, .vtt or .txt.`);
}

/** Of the files beside a recording or its result: their endings, or from `findWordFiles` their paths. */
export const filesAmong = ({ transcript, text, captions, chapters, chaptersOut }: WordOptions): string[] =>
  [transcript, text, captions, chapters, chaptersOut].filter((name) => name !== undefined);

export function checkEndings(words: WordOptions = {}): void {
  const wrong = filesAmong(words).find((ending) => !/^\.[^/\\\0]+$/.test(ending));
  if (wrong !== undefined) refuse(`"${wrong}" is not the ending of a file's name.\nGive one such as .json.`);
  if (words.captions) captionFormat(words.captions);
}

/** `talk.json` or `talk.mp4.json`, as recognisers differ. */
function findBeside(input: string, endings: readonly string[]): string | undefined {
  const paths = endings.flatMap((ending) => [input + ending, withoutExtension(input) + ending]);
  return paths.find((path) => existsSync(path) && statSync(path).isFile());
}

function requireBeside(input: string, what: string, endings: readonly string[]): string {
  const found = findBeside(input, endings);
  if (found) return found;
  const next = `Put it at ${withoutExtension(input)}${endings[0]}.`;
  throw new HushcutError('INPUT_NOT_FOUND', `${input} has no ${what} beside it.\n${next}`);
}

/** What is written beside a result. */
export function sidecarPaths(output: string, words: WordOptions = {}): Pick<WordOptions, 'captions' | 'chaptersOut'> {
  const beside = (ending?: string): string | undefined => ending && withoutExtension(output) + ending;
  return { captions: beside(words.captions), chaptersOut: beside(words.chaptersOut) };
}

/** Chapters alone need no transcript. */
const needsWords = ({ chapters, chaptersOut, ...others }: WordOptions): boolean =>
  !(chapters || chaptersOut) || Object.values(others).some(Boolean);

/** The same options with paths in place of endings. */
export function findWordFiles({ input, output }: BatchFile, words: WordOptions): WordOptions {
  const { transcript, text, model, language, chapters } = words;
  const endings = transcript ? [transcript] : USUAL_ENDINGS;
  const optional = model || language || !needsWords(words) ? undefined : findBeside(input, endings);
  return {
    ...words,
    transcript: transcript || text ? requireBeside(input, 'transcript', endings) : optional,
    text: text && requireBeside(input, 'edited text', [text]),
    chapters: chapters && requireBeside(input, 'chapters', [chapters]),
    ...sidecarPaths(output, words),
  };
}

interface Preparing {
  readonly signal?: AbortSignal;
  readonly warn: (text: string) => void;
}

async function mark(given: Transcript, files: WordOptions, { signal, warn }: Preparing): Promise<Transcript> {
  const { fillers = false, filler, retakes } = files;
  if (given.isByCue && (fillers || filler)) {
    warn(
      `${files.transcript} times only whole cues, so fillers inside a cue stay.\nFor word times: hushcut transcribe FILE`,
    );
  }
  const marking = {
    hesitations: fillers,
    others: filler,
    onWarning: (text: string) => warn(`${files.transcript}: ${text}`),
  };
  const marked = fillers || filler ? await interruptibly(() => markFillers(given, marking), signal) : given;
  if (!retakes) return marked;
  const found = await interruptibly(() => markRetakes(marked), signal);
  for (const { startSeconds, endSeconds, text } of found.retakes) {
    warn(`cut a retake at ${startSeconds.toFixed(1)}-${endSeconds.toFixed(1)} s: "${text}"`);
  }
  return found.transcript;
}

async function readMarked(path: string, files: WordOptions, preparing: Preparing): Promise<Transcript> {
  const { text } = files;
  const { signal, warn } = preparing;
  const onWarning = (warning: string): void => warn(`${path}: ${warning}`);
  const read = await readDocument(path, (bytes) => readTranscript(bytes, { onWarning }), signal);
  const edited = text === undefined ? undefined : await readDocument(text, (bytes) => markDeleted(read, bytes), signal);
  for (const warning of edited?.warnings ?? []) warn(`${text}: ${warning}`);
  return mark(edited?.transcript ?? read, files, preparing);
}

/** Reads what a recording has beside it, and has the job make a transcript if it needs one. `files` has paths. */
export async function prepareWords(files: WordOptions, preparing: Preparing): Promise<Preparation> {
  const { captions, chaptersOut, model, language } = files;
  const { signal, warn } = preparing;
  const format = captions === undefined ? 'txt' : captionFormat(captions);
  const parse = (bytes: Uint8Array): ListedChapter[] =>
    parseChapters(bytes, (text) => warn(`${files.chapters}: ${text}`));
  const chapters = files.chapters === undefined ? undefined : await readDocument(files.chapters, parse, signal);
  const transcript = files.transcript === undefined ? undefined : await readMarked(files.transcript, files, preparing);
  const captionsOf: Sidecar['content'] = (result) =>
    interruptibly(() => writeCaptions(result.transcript ?? (transcript as Transcript), result.cutList, format), signal);
  const chaptersOf: Sidecar['content'] = ({ chapters = [] }) => {
    if (chapters.length === 0) warn(`${chaptersOut} is empty, as the result has no chapters.`);
    return formatChapters(chapters);
  };
  return {
    transcript,
    ...(needsWords(files) && { transcribe: { model, language, mark: (own) => mark(own, files, preparing) } }),
    ...(chapters && { chapters }),
    documents: [files.transcript, files.text, files.chapters].filter((path) => path !== undefined),
    sidecars: [
      ...(captions ? [{ path: captions, content: captionsOf }] : []),
      ...(chaptersOut ? [{ path: chaptersOut, content: chaptersOf }] : []),
    ],
  };
}
