import { once } from 'node:events';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { spelledOut } from '@hushcut/decide/internal';
import { OPEN_END_SECONDS } from '@hushcut/timeline';
import { launch, type ServerOptions } from 'hushcut-demo';
import type { Invocation } from '../invocation.js';
import { spelled } from '../options/flag.js';
import { isTogether, severalFiles } from '../options/input.js';
import type { UiFlags } from '../options/lists.js';
import { readSettings } from '../options/settings.js';
import { readWords, wordFlag } from '../options/words.js';
import { refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';

function checkFlags(files: readonly string[], flags: UiFlags): void {
  if (flags.chaptersOut) refuse('the page has no use for --chapters-out.\nSave the list with hushcut detect.');
  if (flags.captions !== undefined) {
    refuse('the page has no use for --captions.\nChoose captions there, and they are saved beside the result.');
  }
  const name = ['keep', 'cut', 'cuts', 'join', 'mix', 'align', 'offset'].find((key) => key in flags) ?? wordFlag(flags);
  if (name && files.length === 0) refuse(`${spelled(name)} needs a recording.\nName it after ui.`);
}

async function readNamed(
  files: readonly string[],
  flags: UiFlags,
  invocation: Invocation,
): Promise<Pick<ServerOptions, 'file' | 'transcript' | 'transcribe' | 'start'>> {
  const settings = await readSettings(flags, invocation, files.length === 1 ? files : []);
  const { keep, cut } = settings;
  if (settings.invert) refuse('the page has no use for --invert.\nUntick "Skip the cuts" to hear what goes.');
  const closed = (spans: typeof keep = []): { start: number; end: number }[] =>
    spans.map(({ start, end }) => ({ start, end: Math.min(end, OPEN_END_SECONDS) }));
  const { transcript, transcribe, chapters } = await readWords(flags, invocation);
  const { fillers, filler, retakes } = flags;
  const words = transcript?.words ?? [];
  const isEvent = flags.mix || isTogether(flags);
  const isSeveral = files.length > 1 || isEvent;
  const areParts = flags.join && !isEvent;
  return {
    file: isSeveral
      ? severalFiles(files, areParts ? flags : { ...flags, mix: true, align: flags.align || !flags.mix })
      : files[0],
    transcript: transcript && {
      name: basename(flags.transcript ?? ''),
      transcript: { ...transcript, words: words.map(({ isCut: _, ...word }) => word) },
    },
    transcribe,
    start: {
      // A file gives the cuts that it would in the command, whatever the page was set to before.
      ...(flags.settings === undefined ? settings : spelledOut(settings)),
      ...(chapters && { chapters }),
      ...(!transcript && (fillers || filler || retakes) && { marking: { fillers, filler, retakes } }),
      keep: closed(keep),
      cut: closed(cut),
      struck: words.filter(({ isCut }) => isCut).map(({ startSeconds, text }) => ({ start: startSeconds, text })),
    },
  };
}

/** `hushcut ui [FILE…]`. */
export async function run(files: string[], flags: UiFlags, invocation: Invocation): Promise<void> {
  const { reporter, signal } = invocation;
  checkFlags(files, flags);
  const named = await readNamed(files, flags, invocation);
  // Every chunk of the bundle lies beside the page's folder.
  const inPage = (name: string): string => fileURLToPath(new URL(`page/${name}`, import.meta.url));
  const page = { pageFolder: inPage(''), examplePath: inPage('example.mp4') };
  const server = await launch({ ...page, ...named, port: flags.port, opensBrowser: flags.open });
  try {
    await printData(`hushcut is ready at ${server.address}`);
    reporter.summary('Press Ctrl+C to stop. Uploads, and the results made from them, are then deleted.');
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await server.close();
  }
}
