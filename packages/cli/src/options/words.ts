import { extname } from 'node:path';
import type { Preparation, WordOptions } from '@hushcut/queue';
import type { Invocation } from '../invocation.js';
import { refuse } from '../process/exit.js';

/** The first of these flags that was given. */
export function wordFlag(flags: WordOptions): string | undefined {
  const name = ['text', 'fillers', 'filler', 'captions', 'transcript'].find((key) => key in flags);
  return name && `--${name}`;
}

/** What the flags ask of one recording. */
export async function readWords(
  flags: WordOptions,
  { reporter, signal }: Invocation,
): Promise<Omit<Preparation, 'warnings'>> {
  const { transcript } = flags;
  if (!wordFlag(flags)) return {};
  if (transcript === undefined) {
    const next = 'Add --transcript FILE. This makes one: whisper talk.mp4 --word_timestamps True --output_format json';
    refuse(`${wordFlag(flags)} needs to know when each word is said.\n${next}`);
  }
  const { prepareWords } = await import('@hushcut/queue/internal');
  const { warnings = [], ...words } = await prepareWords({ ...flags, transcript }, signal);
  for (const text of warnings) reporter.warn(text);
  return words;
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
  return { transcript, text, captions, fillers: flags.fillers, filler: flags.filler };
}
