import { existsSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import type { DetectResult } from '@hushcut/core';
import type { BatchFile, Preparation } from '@hushcut/queue';
import { withoutExtension } from '@hushcut/queue/internal';
import type { Transcript } from '@hushcut/words';
import type { Command } from 'commander';
import { CliError, EXIT } from '../process/exit.js';
import { collect, documentPaths } from './input.js';

export interface WordFlags {
  transcript?: string;
  text?: string;
  fillers?: boolean;
  filler?: string[];
  captions?: string;
  overwrite?: boolean;
}

/** What the flags ask of one recording. */
interface Words {
  readonly transcript?: Transcript;
  readonly warnings: readonly string[];
  /** Writes the captions, if any were asked for. */
  finish(result: DetectResult): Promise<void>;
}

const CAPTION_FORMATS = ['srt', 'vtt', 'txt'] as const;
/** What recognisers add to a recording's name, those with word times first. */
const USUAL_ENDINGS = ['.json', '.words.json', '.vtt', '.srt'];

export function addWordOptions(command: Command, { isBatch = false } = {}): void {
  const [file, each] = isBatch ? ['<.ending>', 'beside each recording: '] : ['<file>', ''];
  command
    .optionsGroup('Words:')
    .option(`--transcript ${file}`, `${each}word times from Whisper, Deepgram or the like; or SRT or WebVTT`)
    .option(`--text ${file}`, `${each}the transcript as plain text; what you deleted is cut`)
    .option('--fillers', 'cut hesitations such as "uh" and "um"')
    .option('--filler <word>', 'cut this word or phrase wherever it is said; repeatable', collect)
    .option(`--captions ${file}`, `write .srt, .vtt or .txt captions for ${isBatch ? 'each' : 'the'} result`);
}

/** The first of these flags that was given. */
export function wordFlag(flags: WordFlags): string | undefined {
  const name = (['text', 'fillers', 'filler', 'captions', 'transcript'] as const).find(
    (key) => flags[key] !== undefined,
  );
  return name && `--${name}`;
}

function captionFormat(path: string): (typeof CAPTION_FORMATS)[number] {
  const format = CAPTION_FORMATS.find((name) => path.toLowerCase().endsWith(`.${name}`));
  if (format) return format;
  throw new CliError(`cannot tell which captions ${path} is to hold.\nEnd it with .srt, .vtt or .txt.`, EXIT.usage);
}

/** Reads and marks the transcript, and refuses now what would stop the captions. They replace none of the other files. */
export async function prepareWords(
  flags: WordFlags,
  others: { readonly inputs: readonly string[]; readonly outputs: readonly (string | undefined)[] },
): Promise<Words> {
  const { captions, fillers = false, filler, overwrite } = flags;
  if (!wordFlag(flags)) return { warnings: [], finish: async () => {} };
  if (flags.transcript === undefined) {
    const next = 'Add --transcript FILE. This makes one: whisper talk.mp4 --word_timestamps True --output_format json';
    throw new CliError(`${wordFlag(flags)} needs to know when each word is said.\n${next}`, EXIT.usage);
  }
  const format = captions === undefined ? undefined : captionFormat(captions);
  if (captions && others.outputs.some((path) => path !== undefined && resolve(path) === resolve(captions))) {
    throw new CliError(`${captions} is named for two outputs.\nGive --captions another name.`, EXIT.usage);
  }
  const [{ reserveOutput }, { readDocument }, { markDeleted, markFillers, readTranscript, writeCaptions }] =
    await Promise.all([import('@hushcut/core'), import('@hushcut/core/internal'), import('@hushcut/words')]);
  const file = captions && (await reserveOutput(captions, { overwrite, inputs: others.inputs }));
  const warnings: string[] = [];
  const onWarning = (text: string): void => void warnings.push(`${flags.transcript}: ${text}`);
  const read = await readDocument(flags.transcript, (bytes) => readTranscript(bytes, { onWarning }));
  const edited =
    flags.text === undefined ? undefined : await readDocument(flags.text, (bytes) => markDeleted(read, bytes));
  const marked = edited?.transcript ?? read;
  warnings.push(...(edited?.warnings ?? []).map((text) => `${flags.text}: ${text}`));
  if (read.isByCue && (fillers || filler)) {
    const next = 'For word times: whisper FILE --word_timestamps True --output_format json';
    warnings.push(`${flags.transcript} times only whole cues, so fillers inside a cue stay.\n${next}`);
  }
  const transcript = fillers || filler ? markFillers(marked, { hesitations: fillers, others: filler }) : marked;
  return {
    transcript,
    warnings,
    async finish(result) {
      if (file && format) await file.save(writeCaptions(result.transcript ?? transcript, result.cutList, format));
    },
  };
}

/** `talk.json` or `talk.mp4.json`, as recognisers differ. */
function findBeside(input: string, endings: readonly string[]): string | undefined {
  return endings.flatMap((ending) => [input + ending, withoutExtension(input) + ending]).find(existsSync);
}

/** In a batch, each flag gives the ending of a file that lies beside each recording, or beside its result. */
export function wordsOfBatch(flags: WordFlags): (file: BatchFile) => Promise<Preparation> {
  const [transcript, text, captions] = (['transcript', 'text', 'captions'] as const).map((name) => {
    const ending = flags[name];
    if (ending === undefined || /^\.[^/\\]+$/.test(ending)) return ending;
    if (/^\w+$/.test(ending)) return `.${ending}`;
    const next = `Give only the ending, such as --${name} ${extname(ending) || '.txt'}, or cut each recording by itself.`;
    throw new CliError(
      `--${name} ${ending} names one file, and in a batch each recording has its own.\n${next}`,
      EXIT.usage,
    );
  });
  if (captions) captionFormat(captions);
  return async ({ input, output }) => {
    const { HushcutError } = await import('@hushcut/core');
    const beside = (what: string, endings: readonly string[]): string => {
      const path = findBeside(input, endings);
      if (path) return path;
      const next = `Put it at ${withoutExtension(input)}${endings[0]}.`;
      throw new HushcutError('INPUT_NOT_FOUND', `${input} has no ${what} beside it.\n${next}`);
    };
    const own = {
      ...flags,
      transcript: beside('transcript', transcript ? [transcript] : USUAL_ENDINGS),
      text: text && beside('edited text', [text]),
      captions: captions && withoutExtension(output) + captions,
    };
    return prepareWords(own, { inputs: [input, ...documentPaths(own)], outputs: [output] });
  };
}
