import type { AudioStream } from '@hushcut/nut';
import type { AudioCodec } from './codec.js';

// Packets are those of RFC 6716, and the header is that of RFC 7845. Samples are at 48 kHz.
const MAX_PACKET_SAMPLES = 5760;
const PRE_SKIP_OFFSET = 10;
const MAPPING_FAMILY_OFFSET = 18;
const STREAM_COUNT_OFFSET = 19;
/** 20 ms of CELT with the silence flag set, and the same in the self-delimiting framing. */
const SILENCE = [0xf8, 0xff, 0xfe];
const DELIMITED_SILENCE = [0xf8, 2, 0xff, 0xfe];

function frameSamples(config: number): number {
  if (config >= 16) return 120 << (config & 3);
  if (config >= 12) return 480 << (config & 1);
  return (config & 3) === 3 ? 2880 : 480 << (config & 3);
}

function packetSamples(packet: Buffer): number {
  const toc = packet[0];
  if (toc === undefined) return 0;
  const code = toc & 3;
  const frameCount = code === 3 ? (packet[1] ?? 0) & 63 : Math.min(code + 1, 2);
  return frameCount * frameSamples(toc >> 3);
}

/** MPEG-TS and RTP have no header for one or two channels. */
function plainHead(channels: number): Buffer {
  const head = Buffer.alloc(STREAM_COUNT_OFFSET);
  head.write('OpusHead\x01', 'latin1');
  head.writeUInt8(channels, 9);
  head.writeUInt32LE(48_000, 12);
  return head;
}

export function opusCodec({ extradata, channels }: AudioStream): AudioCodec {
  const head = extradata && extradata.length >= STREAM_COUNT_OFFSET ? extradata : plainHead(channels);
  const streamCount = (head[MAPPING_FAMILY_OFFSET] && head[STREAM_COUNT_OFFSET]) || 1;
  const others = Array.from({ length: streamCount - 1 }, () => DELIMITED_SILENCE);
  const silence = { data: Buffer.from([...others.flat(), ...SILENCE]), samples: 960 };
  return {
    preRollSamples: 3840,
    read(data) {
      const samples = packetSamples(data);
      return samples > 0 && samples <= MAX_PACKET_SAMPLES ? { data, samples } : undefined;
    },
    silence: () => silence,
    extradata(primingSamples) {
      const changed = Buffer.from(head);
      changed.writeUInt16LE(primingSamples, PRE_SKIP_OFFSET);
      return changed;
    },
  };
}
