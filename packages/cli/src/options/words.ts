import { extname } from 'node:path';
import type { Preparation, WordOptions } from '@hushcut/queue';
import type { Invocation } from '../invocation.js';
import { refuse } from '../process/exit.js';

/** The first of these flags that was given. */
export function wordFlag(flags: WordOptions): string | undefined {
  const name = ['text', 'fillers', 'filler', 'retakes', 'captions', 'transcript', 'model', 'language'].find(
    (key) => key in flags,
  );
  return name && `--${name}`;
}

/** What the flags ask of one recording. */
export async function readWords(flags: WordOptions, { reporter, signal }: Invocation): Promise<Preparation> {
  if (!wordFlag(flags)) return {};
  if (flags.text !== undefined && flags.transcript === undefined) {
    const next = 'Add --transcript FILE. This makes both: hushcut transcribe talk.mp4 -o talk.json --text talk.txt';
    refuse(`--text needs the transcript that it was edited from.\n${next}`);
  }
  const { prepareWords } = await import('@hushcut/queue/internal');
  return prepareWords(flags, { signal, warn: (text) => reporter.warn(text) });
}

/** In a batch, each flag gives the ending of a file that lies beside each recording, or beside its result. */
export function wordsOfBatch(flags: WordOptions): WordOptions | undefined {
  if (!wordFlag(flags)) return undefined;
  const [transcript, text, captions] = (['transcript', 'text', 'captions'] as const).map((name) => {
    const ending = flags[name];
    if (ending === undefined || /^\.[^/\\]+$/.test(ending)) return ending;
    if (/^\w+$/.test(ending)) return `.${ending}`;
    const next = `Give only the ending, such as --${name} ${extname(ending) || '.txt'}, or cut each recording by itself.`;
    return refuse(`--${name} ${ending} names one file, and in a batch each recording has its own.\n${next}`);
  });
  const { fillers, filler, retakes, model, language } = flags;
  return { transcript, text, captions, fillers, filler, retakes, model, language };
}
