import type { Aligner } from '@hushcut/cut';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { type Extent, extentOf } from '@hushcut/ffmpeg/internal';
import { toSeconds } from '@hushcut/timeline';
import type { Recording } from '../job/tracks.js';
import { endsMidPacket, MIN_DAMAGE_SECONDS, type TrackAccount, worstLoss } from './loss.js';
import { hasPauseFrames, type PacketLedger } from './packet-ledger.js';
import { type ReadingPlan, sentVideo } from './packet-source.js';
import type { ReaderLog } from './reader-log.js';
import { statedSeconds, statedTrackSeconds, stopsShort, unreachedSeconds } from './truncation.js';

/** A container's length may leave out a last long frame, or a track that runs on a little. */
const OVERRUN_SECONDS = 1;

/** What a pass has learnt about its input. */
export interface Evidence {
  readonly plan: ReadingPlan;
  readonly aligner: Aligner;
  readonly log: ReaderLog;
  readonly ledgers: ReadonlyMap<AudioStreamInfo, PacketLedger>;
  /** Something made the pass leave out a part of the input. */
  readonly breakdown?: { readonly reason: string; readonly atSeconds: number };
}

const seconds = (value: number): string => `${value.toFixed(1)} s`;

function accountsOf(
  { probe, source }: Recording,
  { plan, aligner, ledgers }: Evidence,
  extent: Extent | undefined,
): TrackAccount[] {
  return [...sentVideo(plan), ...plan.audio].flatMap((track, index): TrackAccount[] => {
    const decoded = aligner.coverage[index];
    if (!decoded) return [];
    const statedEndSeconds = source.stream?.omitsZeros ? undefined : statedTrackSeconds(probe, track);
    const account = { type: track.type, decoded, statedEndSeconds };
    if (track.type === 'audio') {
      const ledger = ledgers.get(track);
      const isGapless = probe.format.name === 'flac';
      return [{ ...account, ledger, isGapless, skippedSeconds: extent && ledger?.skippedSeconds(extent, probe) }];
    }
    if (plan.videoForm !== 'decoded') return [{ ...account, isDecodedLater: true }];
    const first = probe.openingPackets.find(({ streamIndex }) => streamIndex === track.index);
    const unshownPackets = first?.keyframe ? 0 : Math.ceil(decoded.startFlicks / (decoded.packetFlicks || 1)) + 1;
    return [{ ...account, unshownPackets }];
  });
}

/** How far each track has been read. Ogg, MP3 and TS state no length to hold a later pass against. */
const reachedFlicks = new WeakMap<AudioStreamInfo, number>();

function soundEnds({ plan, aligner }: Pick<Evidence, 'plan' | 'aligner'>): [AudioStreamInfo, number][] {
  const coverages = aligner.coverage.slice(sentVideo(plan).length);
  return plan.audio.map((track, index) => [track, coverages[index]?.endFlicks ?? 0]);
}

/** Call when a pass has come to the end of its input. */
export function noteReach(evidence: Pick<Evidence, 'plan' | 'aligner'>): void {
  for (const [track, endFlicks] of soundEnds(evidence)) {
    if (!reachedFlicks.has(track)) reachedFlicks.set(track, endFlicks);
  }
}

const hasShrunk = (evidence: Evidence): boolean =>
  soundEnds(evidence).some(([track, end]) => toSeconds((reachedFlicks.get(track) ?? 0) - end) > MIN_DAMAGE_SECONDS);

function overrunWarnings({ source, probe }: Recording, { aligner, log }: Evidence): string[] {
  const readSeconds = toSeconds(aligner.endFlicks);
  const isLonger = readSeconds > (statedSeconds(probe) ?? readSeconds) + OVERRUN_SECONDS;
  if (!isLonger && !log.hasOverrun && !source.stream?.hasOverrun) return [];
  return [`${source.name} goes on past the length that its header states, and was read to ${seconds(readSeconds)}.`];
}

function holeWarnings({ source }: Recording, { plan, aligner: { firstHoleFlicks } }: Evidence): string[] {
  if (firstHoleFlicks === undefined || plan.audio.every(hasPauseFrames)) return [];
  return [`the sound of ${source.name} has a hole at ${seconds(toSeconds(firstHoleFlicks))}; holes count as silence.`];
}

/** Damage is sound or picture that is missing, in words that follow the input's name. A slight loss is a warning. */
export async function judge(recording: Recording, evidence: Evidence): Promise<string | undefined> {
  const { source, probe } = recording;
  const { plan, aligner, log, breakdown } = evidence;
  const warn = (text: string): void => recording.onMessage?.({ level: 'warning', text });
  const readSeconds = toSeconds(aligner.endFlicks);
  const end = seconds(readSeconds);
  const extent = await extentOf(source);
  const accounts = accountsOf(recording, evidence, extent);
  // Tags and padding among MP3 frames are refused like packets. Frames that are really missing show in the length.
  const loss = probe.format.name === 'mp3' ? undefined : worstLoss(accounts, log);
  const cause = breakdown?.reason ?? log.truncation ?? loss?.reason;
  const reason = cause ? ` (${cause})` : '';
  for (const text of [...overrunWarnings(recording, evidence), ...holeWarnings(recording, evidence)]) warn(text);

  const wholeSeconds = unreachedSeconds(probe, plan.audio, readSeconds);
  if (wholeSeconds) return `ends at ${end}, of the ${seconds(wholeSeconds)} that it states${reason}`;
  if (hasShrunk(evidence)) return `became shorter while it was being cut: it now ends at ${end}`;
  if (log.truncation || (extent && stopsShort(extent, probe)) || accounts.some((each) => endsMidPacket(each, log))) {
    return `is cut short: it ends at ${end}${reason}`;
  }
  if (breakdown) return `is damaged at or after ${seconds(breakdown.atSeconds)}, and was read to ${end}${reason}`;
  if (!loss) return undefined;
  const missing = `${loss.seconds.toFixed(2)} s of ${loss.type === 'audio' ? 'sound' : 'picture'}`;
  if (loss.seconds < MIN_DAMAGE_SECONDS) {
    warn(`${source.name} has a flaw that costs ${loss.seconds < 0.005 ? 'nothing' : missing}${reason}.`);
    return undefined;
  }
  const place = loss.atSeconds === undefined ? '' : ` at or after ${seconds(loss.atSeconds)}`;
  return `is damaged${place}: it lacks ${missing}, and was read to ${end}${reason}`;
}
