import type { Source } from '../input/source.js';
import { Fields } from './fields.js';
import type { ProbeOptions } from './report.js';
import { runProbe } from './run.js';

/** Newer versions put the kind of side data before the names of its fields. */
function fieldsOf(line: string): Fields {
  const pairs = line.replace(/\|side_datum[^:|]*:/g, '|').split('|');
  return new Fields(Object.fromEntries(pairs.map((pair) => pair.split('='))));
}

/** Lists packets with these ffprobe arguments, decoding and keeping none. */
export async function readPackets(
  source: Source,
  args: readonly string[],
  options: ProbeOptions & { readonly feed?: 'preview' | 'replay' },
  onPacket: (packet: Fields) => void,
  onStream?: (stream: Fields) => void,
): Promise<void> {
  const role = `measuring ${source.name}`;
  await runProbe(source, ['-v', 'warning', '-of', 'compact', ...args], { ...options, role }, (line) => {
    if (line.startsWith('packet|')) onPacket(fieldsOf(line));
    else if (line.startsWith('stream|')) onStream?.(fieldsOf(line));
  });
}

/** Reads as far as the first packet of a stream. */
export async function firstPacket(source: Source, index: number, options: ProbeOptions): Promise<Fields | undefined> {
  const args = ['-select_streams', `${index}`, '-show_entries', 'packet=pos', '-read_intervals', '%+#1'];
  const packets: Fields[] = [];
  await readPackets(source, args, options, (packet) => packets.push(packet));
  return packets[0];
}
