import { HushcutError } from '@hushcut/error';
import { awaitFeed } from '../input/feed.js';
import type { Source } from '../input/source.js';
import { missingIndex } from '../mp4/layout.js';
import { type ChildOptions, startChild } from '../process/child.js';
import { type FfmpegError, tidyLogLine } from '../process/ffmpeg-error.js';

/** Turns a failure of ffprobe into what it means for the input. */
function explain({ name, kind }: Source, error: FfmpegError): HushcutError {
  const log = error.lastLines.join('\n');
  const lastLine = tidyLogLine(error.lastLines.at(-1) ?? '').replace(/^.*: /, '');
  const fail = (code: HushcutError['code'], cause: string, advice: string): HushcutError =>
    new HushcutError(code, `${cause}.\n${advice}.`, { cause: error });
  if (error.code !== 'FFMPEG_FAILED' || error.exitCode !== 1) return error;
  if (/not on whitelist/.test(log)) {
    const cause = `${name} refers to an address that hushcut does not follow from there`;
    return fail('INPUT_UNREADABLE', cause, 'If you trust that address, give it as the input');
  }
  // A low score means that only its name made it an MP4.
  if (/moov atom not found/.test(log) && !/low score/.test(log)) return missingIndex(name, { cause: error });
  return kind === 'url' && !/Invalid data/.test(lastLine)
    ? fail('INPUT_UNREADABLE', `cannot open ${name}: ${lastLine}`, 'Check the address')
    : fail('NOT_MEDIA', `${name} is not audio or video that ffmpeg can read (${lastLine})`, 'Check that it plays');
}

/** Runs ffprobe on a source, and hands over each line that it prints. After a `preview`, a stream can be read again. */
export async function runProbe(
  source: Source,
  args: readonly string[],
  options: ChildOptions & { readonly feed?: 'preview' | 'replay' },
  onOutput: (line: string, stop: () => void) => void,
): Promise<void> {
  const stdin = source.stream && 'pipe';
  const child = startChild('ffprobe', [...args, ...source.args], { ...options, stdin, stdout: 'pipe' });
  // Not readline, which also breaks at the Unicode line separators that a tag may hold.
  let rest = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    for (const line of lines) onOutput(line.trimEnd(), child.stop);
  });
  await awaitFeed(source.stream?.[options.feed ?? 'replay'](child), child);
  const outcome = await child.ended;
  onOutput(rest, child.stop);
  options.signal?.throwIfAborted();
  if (outcome.exitCode !== 0) throw explain(source, child.error(outcome));
}
