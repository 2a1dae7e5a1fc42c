import { createInterface } from 'node:readline';
import { awaitFeed } from '../input/feed.js';
import type { Source } from '../input/source.js';
import { startChild } from '../process/child.js';
import { explain } from './explain.js';
import { Fields } from './fields.js';
import type { ProbeOptions } from './report.js';

/** Newer versions put the kind of side data before the names of its fields. */
function fieldsOf(line: string): Fields {
  const pairs = line.replace(/\|side_datum[^:|]*:/g, '|').split('|');
  return new Fields(Object.fromEntries(pairs.map((pair) => pair.split('='))));
}

/** Lists packets with these ffprobe arguments, decoding and keeping none. After a `preview`, a stream can be read again. */
export async function readPackets(
  source: Source,
  args: readonly string[],
  options: ProbeOptions & { readonly feed?: 'preview' | 'replay' },
  onPacket: (packet: Fields) => void,
  onStream?: (stream: Fields) => void,
): Promise<void> {
  const child = startChild('ffprobe', ['-v', 'warning', '-of', 'compact', ...args, ...source.args], {
    ...options,
    role: `measuring ${source.name}`,
    stdin: source.stream && 'pipe',
    stdout: 'pipe',
  });
  createInterface({ input: child.stdout })
    // A pipe breaks when the child is stopped, which its outcome tells.
    .on('error', () => {})
    .on('line', (line) => {
      if (line.startsWith('packet|')) onPacket(fieldsOf(line));
      else if (line.startsWith('stream|')) onStream?.(fieldsOf(line));
    });
  await awaitFeed(source.stream?.[options.feed ?? 'replay'](child), child);
  const outcome = await child.ended;
  options.signal?.throwIfAborted();
  if (outcome.exitCode !== 0) throw explain(source, child.error(outcome));
}
