import type { StreamInfo } from '@hushcut/ffmpeg';
import { type Extent, readSoundHeader, type SourceProbe } from '@hushcut/ffmpeg/internal';

const TS_SYNC_BYTE = 0x47;
/** Recorders that cannot seek back leave a huge size, or none, in the header. */
const UNSTATED_RIFF_SIZE = 0x7f00_0000;
const UNSTATED_LONG_SIZE = 2 ** 44;

const ASF_FILE_PROPERTIES = Buffer.from('a1dcab8c47a9cf118ee400c00c205365', 'hex');

/** Zero for a broadcast, which states no size. */
function statedAsfBytes(head: Buffer): number {
  const offset = head.indexOf(ASF_FILE_PROPERTIES);
  if (offset < 0 || offset + 92 > head.length || head.readUInt32LE(offset + 88) & 1) return 0;
  return Number(head.readBigUInt64LE(offset + 40));
}

/** Whether the input stops short of what its own framing promises. ffmpeg says nothing of it in these formats. */
export function stopsShort({ head, sizeBytes }: Extent, { format }: SourceProbe): boolean {
  const magic = head.toString('latin1', 0, 4);
  if (head.length >= 8 && (magic === 'RIFF' || magic === 'FORM')) {
    const declared = magic === 'RIFF' ? head.readUInt32LE(4) : head.readUInt32BE(4);
    // Some writers count the header itself, or a padding byte that they leave out.
    return declared < UNSTATED_RIFF_SIZE && declared > sizeBytes + 64;
  }
  // The size counts an index, which a whole file can do without.
  if (format.name === 'asf') return statedAsfBytes(head) > sizeBytes * 1.01;
  const soundEnd = readSoundHeader(head)?.soundEnd;
  if (soundEnd !== undefined) return soundEnd < UNSTATED_LONG_SIZE && soundEnd > sizeBytes + 64;
  return format.name === 'mpegts' && head[0] === TS_SYNC_BYTE && head[188] === TS_SYNC_BYTE && sizeBytes % 188 !== 0;
}

function statedEndSeconds({ startSeconds = 0, durationSeconds, tags }: StreamInfo): number | undefined {
  const tag = /^(\d+):(\d+):([\d.]+)$/.exec(tags.DURATION ?? '');
  if (tag) return Number(tag[1]) * 3600 + Number(tag[2]) * 60 + Number(tag[3]);
  return durationSeconds && startSeconds + durationSeconds;
}

/** The length that the input states, unless ffprobe only worked it out. */
export function statedSeconds({ format, isDurationGuessed }: SourceProbe): number | undefined {
  const { name, startSeconds = 0, durationSeconds } = format;
  // These work out a duration from their first and last timestamps, between which the clock may jump.
  if (!durationSeconds || isDurationGuessed || /mpeg|ogg|hls/.test(name)) return undefined;
  return /matroska|nut|flv/.test(name) ? durationSeconds - startSeconds : durationSeconds;
}

/** Where the input says that this track ends, counted from the start of the recording. */
export function statedTrackSeconds(probe: SourceProbe, track: StreamInfo): number | undefined {
  const wholeSeconds = statedSeconds(probe);
  const endSeconds = statedEndSeconds(track);
  return wholeSeconds && endSeconds && Math.min(wholeSeconds, endSeconds - (probe.format.startSeconds ?? 0));
}

/** The length that the input states, if reading `audio` ended well before it. */
export function unreachedSeconds(
  probe: SourceProbe,
  audio: readonly StreamInfo[],
  readSeconds: number,
): number | undefined {
  const wholeSeconds = statedSeconds(probe);
  if (!wholeSeconds || audio.length === 0) return undefined;
  const ends = audio.map((track) => statedTrackSeconds(probe, track));
  if (ends.every((end) => end !== undefined)) return Math.max(...ends) - readSeconds > 0.25 ? wholeSeconds : undefined;
  // The whole file's duration may come from a stream that was not read, or from a last frame that is a long still.
  const isAllRead = probe.streams.length === audio.length;
  return isAllRead && wholeSeconds - readSeconds > 1 ? wholeSeconds : undefined;
}
