import { type AudioStreamInfo, FfmpegError } from '@hushcut/ffmpeg';
import { type Fields, isLossless, readPackets, sampleIndex } from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';

/** Bits per second, by stream index. A track is absent if it is lossless, or its rate cannot be known. */
export type SoundRates = ReadonlyMap<number, number>;

/** Their stated rate is constant or, for Vorbis, the setting that gives the same size again. */
const RIGHTLY_STATED = /^(e?ac3|mp[12]|dts|wma|vorbis|pcm_|adpcm_)/;
const WINDOW_COUNT = 6;
const WINDOW_SECONDS = 10;
/** What is measured of a pipe or an address has to be waited for, if it is live. */
const OPENING_SECONDS = 5;
/** A longer step between two packets is a gap, or a seek. */
const MAX_PACKET_SECONDS = 0.5;
const MIN_MEASURED_SECONDS = 0.2;

/** The rate of one track's packets, less those that hold digital silence: they cost next to nothing, and are cut. */
class RateMeter {
  readonly #blankBytes: number;
  #bytes = 0;
  #seconds = 0;
  #lastSeconds = Number.NaN;

  constructor({ codec }: AudioStreamInfo) {
    // An AAC packet may carry a header of 7 bytes.
    this.#blankBytes = codec === 'aac' ? 14 : 8;
  }

  add(packet: Fields): void {
    const atSeconds = packet.number('pts_time') ?? Number.NaN;
    const step = atSeconds - this.#lastSeconds;
    this.#lastSeconds = atSeconds;
    const seconds = step > 0 && step <= MAX_PACKET_SECONDS ? step : packet.positive('duration_time');
    this.count(packet.number('size') ?? 0, seconds);
  }

  count(bytes: number, seconds: number | undefined): void {
    if (!seconds || bytes <= this.#blankBytes) return;
    this.#bytes += bytes;
    this.#seconds += seconds;
  }

  get bitRate(): number | undefined {
    return this.#seconds < MIN_MEASURED_SECONDS ? undefined : (8 * this.#bytes) / this.#seconds;
  }
}

/** In ffprobe's syntax: all of a short recording, or windows spread over a long one. */
function intervals({ source, probe }: Recording): string {
  if (source.kind !== 'file') return `%+${OPENING_SECONDS}`;
  const { durationSeconds = 0, startSeconds = 0 } = probe.format;
  if (durationSeconds <= WINDOW_COUNT * WINDOW_SECONDS) return `%+${WINDOW_COUNT * WINDOW_SECONDS}`;
  // The first needs no seek, which not every file allows.
  const startOf = (index: number): string =>
    index === 0 ? '' : (startSeconds + (index * durationSeconds) / WINDOW_COUNT).toFixed(3);
  return Array.from({ length: WINDOW_COUNT }, (_, index) => `${startOf(index)}%+${WINDOW_SECONDS}`).join(',');
}

/** A failure is no error here: the packets listed until then count, and the reader judges the input. */
async function meterPackets(recording: Recording, meters: ReadonlyMap<number | undefined, RateMeter>): Promise<void> {
  const { source, probe, signal, onMessage } = recording;
  // What one more connection took from a live address would be lost to the recording.
  if (source.kind === 'url' && !probe.format.durationSeconds) return;
  const entries = ['-select_streams', 'a', '-show_entries', 'packet=stream_index,pts_time,duration_time,size'];
  const args = [...entries, '-read_intervals', intervals(recording)];
  await readPackets(source, args, { signal, onMessage, feed: 'preview' }, (packet) => {
    meters.get(packet.number('stream_index'))?.add(packet);
  }).catch((error: Error) => {
    if (!(error instanceof FfmpegError || error.cause instanceof FfmpegError)) throw error;
  });
}

/** An MP4's index lists its packets, which spares a run of ffprobe. False if it does not list them all. */
async function meterIndex({ source, probe }: Recording, track: AudioStreamInfo, meter: RateMeter): Promise<boolean> {
  if (!source.path || !probe.format.name.includes('mp4')) return false;
  // A cover is a stream but no track, so the streams after it are numbered otherwise.
  if (probe.streams.some(({ index, disposition }) => disposition.attachedPic && index < track.index)) return false;
  const samples = await sampleIndex(source.path, track, MAX_PACKET_SECONDS);
  for (const bytes of samples?.sizesBytes ?? []) meter.count(bytes, samples?.packetSeconds);
  return samples !== undefined;
}

/** Many containers state no rate for a track, and for others ffprobe guesses it from the first packets. */
export async function findSoundRates(recording: Recording, tracks: readonly AudioStreamInfo[]): Promise<SoundRates> {
  // The rate of a track that changes its format says little of its best part.
  const lossy = tracks.filter((track) => !isLossless(track) && !('isVarying' in track));
  // Only the first part is metered, which tells nothing of a track that has a later part's format.
  const metered = lossy.filter((track) => recording.parts?.[0]?.tracks.audio.includes(track) ?? true);
  const doubted = metered.filter(({ codec = '', bitRate }) => !bitRate || !RIGHTLY_STATED.test(codec));
  const meters = new Map(doubted.map((track) => [track.index, new RateMeter(track)]));
  const unlisted = new Map(meters);
  for (const track of doubted) {
    if (await meterIndex(recording, track, meters.get(track.index) as RateMeter)) unlisted.delete(track.index);
  }
  if (unlisted.size > 0) await meterPackets(recording, unlisted);
  return new Map(
    lossy.flatMap(({ index, bitRate }) => {
      const rate = meters.get(index)?.bitRate ?? bitRate;
      return rate ? [[index, rate] as const] : [];
    }),
  );
}
