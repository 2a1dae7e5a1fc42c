import type { Aligner } from '@hushcut/cut';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import { type Extent, extentOf } from '@hushcut/ffmpeg/internal';
import { toSeconds } from '@hushcut/timeline';
import type { Recording } from '../job/tracks.js';
import { endsMidPacket, MIN_DAMAGE_SECONDS, type TrackAccount, worstLoss } from './loss.js';
import { hasPauseFrames, type PacketLedger } from './packet-ledger.js';
import type { ReaderLog } from './reader-log.js';
import { statedSeconds, statedTrackSeconds, stopsShort, unreachedSeconds } from './truncation.js';

/** A container's length may leave out a last long frame, or a track that runs on a little. */
const OVERRUN_SECONDS = 1;

/** What a pass has learnt about its input. */
export interface Evidence {
  readonly video: readonly VideoStreamInfo[];
  readonly audio: readonly AudioStreamInfo[];
  readonly decodesVideo: boolean;
  readonly aligner: Aligner;
  readonly log: ReaderLog;
  readonly ledgers: ReadonlyMap<AudioStreamInfo, PacketLedger>;
  /** Something made the pass leave out a part of the input. */
  readonly breakdown?: { readonly reason: string; readonly atSeconds: number };
}

export interface Verdict {
  /** Words that follow the input's name. */
  readonly damage?: string;
  readonly warnings: readonly string[];
}

const seconds = (value: number): string => `${value.toFixed(1)} s`;

function accountsOf(
  { probe, source }: Recording,
  { video, audio, aligner, ledgers, decodesVideo }: Evidence,
  extent: Extent | undefined,
): TrackAccount[] {
  return [...video, ...audio].flatMap((track, index): TrackAccount[] => {
    const decoded = aligner.coverage[index];
    if (!decoded) return [];
    const statedEndSeconds = source.stream?.omitsZeros ? undefined : statedTrackSeconds(probe, track);
    const account = { type: track.type, decoded, statedEndSeconds };
    if (track.type === 'audio') {
      const ledger = ledgers.get(track);
      const isGapless = probe.format.name === 'flac';
      return [{ ...account, ledger, isGapless, skippedSeconds: extent && ledger?.skippedSeconds(extent, probe) }];
    }
    if (!decodesVideo) return [{ ...account, isDecodedLater: true }];
    const first = probe.openingPackets.find(({ streamIndex }) => streamIndex === track.index);
    const unshownPackets = first?.keyframe ? 0 : Math.ceil(decoded.startFlicks / (decoded.packetFlicks || 1)) + 1;
    return [{ ...account, unshownPackets }];
  });
}

function overrunWarnings({ source, probe }: Recording, { aligner, log }: Evidence): string[] {
  const readSeconds = toSeconds(aligner.endFlicks);
  const isLonger = readSeconds > (statedSeconds(probe) ?? readSeconds) + OVERRUN_SECONDS;
  if (!isLonger && !log.hasOverrun && !source.stream?.hasOverrun) return [];
  return [`${source.name} goes on past the length that its header states, and was read to ${seconds(readSeconds)}.`];
}

function holeWarnings({ source }: Recording, { audio, aligner: { firstHoleFlicks } }: Evidence): string[] {
  if (firstHoleFlicks === undefined || audio.every(hasPauseFrames)) return [];
  return [`the sound of ${source.name} has a hole at ${seconds(toSeconds(firstHoleFlicks))}; holes count as silence.`];
}

/** Damage is sound or picture that is missing. What costs next to nothing is a warning. */
export async function judge(recording: Recording, evidence: Evidence): Promise<Verdict> {
  const { source, probe } = recording;
  const { audio, aligner, log, breakdown } = evidence;
  const readSeconds = toSeconds(aligner.endFlicks);
  const end = seconds(readSeconds);
  const extent = await extentOf(source);
  const accounts = accountsOf(recording, evidence, extent);
  // Tags and padding among MP3 frames are refused like packets. Frames that are really missing show in the length.
  const loss = probe.format.name === 'mp3' ? undefined : worstLoss(accounts, log);
  const cause = breakdown?.reason ?? log.truncation ?? loss?.reason;
  const reason = cause ? ` (${cause})` : '';
  const warnings = [...overrunWarnings(recording, evidence), ...holeWarnings(recording, evidence)];

  const wholeSeconds = unreachedSeconds(probe, audio, readSeconds);
  if (wholeSeconds)
    return { warnings, damage: `ends at ${end}, of the ${seconds(wholeSeconds)} that it states${reason}` };
  if (log.truncation || (extent && stopsShort(extent, probe)) || accounts.some((each) => endsMidPacket(each, log))) {
    return { warnings, damage: `is cut short: it ends at ${end}${reason}` };
  }
  if (breakdown) {
    return {
      warnings,
      damage: `is damaged at or after ${seconds(breakdown.atSeconds)}, and was read to ${end}${reason}`,
    };
  }
  if (!loss) return { warnings };
  const missing = `${loss.seconds.toFixed(2)} s of ${loss.type === 'audio' ? 'sound' : 'picture'}`;
  if (loss.seconds < MIN_DAMAGE_SECONDS) {
    const cost = loss.seconds < 0.005 ? 'nothing' : missing;
    return { warnings: [...warnings, `${source.name} has a flaw that costs ${cost}${reason}.`] };
  }
  const place = loss.atSeconds === undefined ? '' : ` at or after ${seconds(loss.atSeconds)}`;
  return { warnings, damage: `is damaged${place}: it lacks ${missing}, and was read to ${end}${reason}` };
}
