import { HushcutError } from '@hushcut/error';
import type { Source } from '../input/source.js';
import type { JobContext } from '../message.js';
import { tidyLogLine } from '../process/ffmpeg-error.js';
import { runProbe } from './run.js';

/** 46 hours at 30 frames a second. It also ends the listing of a source that never ends. */
const MAX_PACKETS = 5_000_000;
const PACKET_LINE = /^packet\|pts=([^|]*)\|size=(\d+)\|pos=([^|]*)\|flags=(\w*)/;

/** What the container says about one video packet. */
export interface IndexedPacket {
  /** In ticks of the stream's time base, as stored. */
  readonly pts: number | undefined;
  readonly sizeBytes: number;
  /** From the start of the input. Only in MP4 do the packet's own bytes begin there. */
  readonly offsetBytes: number | undefined;
  readonly keyframe: boolean;
  /** An edit list has it decoded, but not shown. */
  readonly isHidden: boolean;
}

interface PacketList {
  readonly packets: IndexedPacket[];
  /** Why the packets may not decode as they are listed. */
  readonly doubt: string | undefined;
}

const known = (text: string | undefined): number | undefined => (text === 'N/A' ? undefined : Number(text));

/** Lists the packets of a stream, decoding none. */
export async function listVideoPackets(source: Source, streamIndex: number, context: JobContext): Promise<PacketList> {
  const packets: IndexedPacket[] = [];
  let doubt: string | undefined;
  const entries = 'packet=pts,size,pos,flags:packet_side_data=side_data_type';
  const args = ['-v', 'level+warning', '-of', 'compact', '-select_streams', `${streamIndex}`, '-show_entries', entries];
  const onLine = (line: string): void => {
    if (/\[error\]|corrupt/i.test(line)) doubt ??= tidyLogLine(line);
  };
  await runProbe(source, args, { ...context, role: `indexing ${source.name}`, onLine }, (line, stop) => {
    if (packets.length > 1 && line.includes('New Extradata')) doubt ??= "the codec's header changes on the way";
    const [, pts, size, offset, flags] = PACKET_LINE.exec(line) ?? [];
    if (flags === undefined) return;
    const count = packets.push({
      pts: known(pts),
      sizeBytes: Number(size),
      offsetBytes: known(offset),
      keyframe: flags.includes('K'),
      isHidden: flags.includes('D'),
    });
    if (count > MAX_PACKETS) stop();
  }).finally(() => {
    if (packets.length <= MAX_PACKETS) return;
    throw new HushcutError('LIMIT_EXCEEDED', `${source.name} has over ${MAX_PACKETS} frames.\nSplit it into parts.`);
  });
  return { packets, doubt };
}
