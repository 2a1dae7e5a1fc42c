import { extname } from 'node:path';
import type { Preparation, WordOptions } from '@hushcut/queue';
import type { Invocation } from '../invocation.js';
import { refuse } from '../process/exit.js';
import { spelled } from './flag.js';

const FILES = ['text', 'captions', 'transcript', 'chapters', 'chaptersOut'] as const;
const NAMES = ['text', 'fillers', 'filler', 'retakes', ...FILES, 'model', 'language'] as const;

/** The first of these flags that was given. */
export const wordFlag = (flags: WordOptions): string | undefined => NAMES.find((name) => name in flags);

const ownFlags = (flags: WordOptions): WordOptions => Object.fromEntries(NAMES.map((name) => [name, flags[name]]));

/** What the flags ask of one recording. */
export async function readWords(flags: WordOptions, { reporter, signal }: Invocation): Promise<Preparation> {
  if (!wordFlag(flags)) return {};
  if (flags.text !== undefined && flags.transcript === undefined) {
    const next = 'Add --transcript FILE. This makes both: hushcut transcribe talk.mp4 -o talk.json --text talk.txt';
    refuse(`--text needs the transcript that it was edited from.\n${next}`);
  }
  const { prepareWords } = await import('@hushcut/queue/internal');
  return prepareWords(ownFlags(flags), { signal, warn: (text) => reporter.warn(text) });
}

/** In a batch, each flag gives the ending of a file that lies beside each recording, or beside its result. */
export function wordsOfBatch(flags: WordOptions): WordOptions | undefined {
  if (!wordFlag(flags)) return undefined;
  const endings = FILES.map((name) => {
    const ending = flags[name];
    if (ending === undefined || /^\.[^/\\]+$/.test(ending)) return [name, ending];
    if (/^\w+$/.test(ending)) return [name, `.${ending}`];
    const next = `Give only the ending, such as ${spelled(name)} ${extname(ending) || '.txt'}, or cut each recording by itself.`;
    return refuse(`${spelled(name)} ${ending} names one file, and in a batch each recording has its own.\n${next}`);
  });
  return { ...ownFlags(flags), ...Object.fromEntries(endings) };
}
