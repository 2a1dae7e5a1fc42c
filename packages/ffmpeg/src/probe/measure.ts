import { createInterface } from 'node:readline';
import type { Source } from '../input/source.js';
import { startChild } from '../process/child.js';
import { explain } from './explain.js';
import { Fields } from './fields.js';
import { PacketSpan } from './packet-span.js';
import type { ProbeOptions } from './report.js';
import type { StreamInfo } from './types.js';

/** Reads every packet's times, decoding and keeping none. Zero if no packet has any. */
export async function measureSeconds(
  source: Source,
  streams: readonly StreamInfo[],
  options: ProbeOptions,
): Promise<number> {
  const span = new PacketSpan(streams);
  const args = [
    '-v',
    'warning',
    '-of',
    'compact',
    '-show_entries',
    'packet=stream_index,pts,dts,duration',
    ...source.args,
  ];
  const child = startChild('ffprobe', args, {
    ...options,
    role: `measuring ${source.name}`,
    stdin: source.stream && 'pipe',
    stdout: 'pipe',
  });
  createInterface({ input: child.stdout })
    // A pipe breaks when the child is stopped, which its outcome tells.
    .on('error', () => {})
    .on('line', (line) => {
      const packet = new Fields(Object.fromEntries(line.split('|').map((pair) => pair.split('='))));
      const ticks = packet.number('pts') ?? packet.number('dts');
      span.add(packet.number('stream_index') ?? -1, ticks, packet.positive('duration'));
    });
  await source.stream?.replay(child).catch(async (error: unknown) => {
    child.stop();
    await child.ended;
    throw error;
  });
  const outcome = await child.ended;
  options.signal?.throwIfAborted();
  if (outcome.exitCode !== 0) throw explain(source, child.error(outcome));
  return span.seconds;
}
