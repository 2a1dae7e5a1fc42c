import type { Aligner } from '@hushcut/cut';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Extent } from '@hushcut/ffmpeg/internal';
import { toSeconds } from '@hushcut/timeline';
import type { Recording } from '../job/tracks.js';
import type { PacketLedger } from './packet-ledger.js';
import { type ReadingPlan, sentVideo } from './packet-source.js';
import type { ReaderLog } from './reader-log.js';
import { statedTrackSeconds } from './truncation.js';

/** Less than this holds no word, so its loss is a warning. */
export const MIN_DAMAGE_SECONDS = 0.1;
/** A stated length counts an encoder's padding, which is never decoded. */
const PADDING_SECONDS = 0.05;

/** What a pass has learnt about its input. */
export interface Evidence {
  readonly recording: Recording;
  readonly plan: ReadingPlan;
  readonly aligner: Aligner;
  readonly log: ReaderLog;
  readonly ledgers: ReadonlyMap<Track, PacketLedger>;
  /** Something made the pass leave out a part of the input. */
  breakdown?: { readonly reason: string; readonly atSeconds: number };
}

type Track = VideoStreamInfo | AudioStreamInfo;
type Coverage = Aligner['coverage'][number];

interface Loss {
  readonly type: Track['type'];
  readonly seconds: number;
  readonly reason: string;
  /** Where the first gap is, if there is one. */
  readonly atSeconds?: number;
}

/** Each track that was read, with what came out of it. */
export function coveredTracks({ plan, aligner }: Evidence): [Track, Coverage][] {
  const tracks = [...sentVideo(plan), ...plan.audio];
  return aligner.coverage.slice(0, tracks.length).map((decoded, at) => [tracks[at] as Track, decoded]);
}

/** How many packets come before the first keyframe. A decoder may refuse them, and no player shows them. */
function unshownPackets(track: Track, decoded: Coverage, { recording, plan }: Evidence): number {
  if (track.type === 'audio' || plan.videoForm !== 'decoded') return 0;
  const first = recording.probe.openingPackets.find(({ streamIndex }) => streamIndex === track.index);
  return first?.keyframe ? 0 : Math.ceil(decoded.startFlicks / (decoded.packetFlicks || 1)) + 1;
}

function lossOf(track: Track, decoded: Coverage, evidence: Evidence, extent: Extent | undefined): Loss | undefined {
  const { type } = track;
  const { probe, source } = evidence.recording;
  const { container, [type]: own } = evidence.log.complaints;
  const ledger = evidence.ledgers.get(track);
  const refusedPackets = Math.max(0, own.refusedPackets - unshownPackets(track, decoded, evidence));
  // Video decoders have much to say about side data that they can do without.
  const ownCount = type === 'video' ? refusedPackets + own.concealedFrames : own.count;
  // FLAC cannot record a gap, so one is a loss even if ffmpeg skipped it without a word.
  const isGapless = type === 'audio' && probe.format.name === 'flac';
  const unsaid = isGapless && decoded.gapCount > 0 ? 'frames are missing' : undefined;
  const reason = (ownCount > 0 ? own.reason : container.reason) ?? unsaid;
  // With no complaint, a gap is how it was recorded: a still, or a muted microphone.
  if (!reason) return undefined;

  const packetSeconds = toSeconds(decoded.packetFlicks);
  const refusedSeconds = refusedPackets * packetSeconds;
  const statedEndSeconds = source.stream?.omitsZeros ? 0 : (statedTrackSeconds(probe, track) ?? 0);
  const unreadSeconds = (ledger?.endSeconds ?? statedEndSeconds - PADDING_SECONDS) - toSeconds(decoded.endFlicks);
  let seconds = toSeconds(decoded.gapFlicks);
  // More gaps than complaints: the track has gaps of its own, so only what was refused counts.
  const hasOwnGaps = !isGapless && decoded.gapCount > ownCount + container.count;
  if (hasOwnGaps && (type === 'video' || container.count === 0)) seconds = Math.min(seconds, refusedSeconds);
  // Only a decoder after the reader met these packets, so no gap shows what it refused.
  if (type === 'video' && evidence.plan.videoForm !== 'decoded') seconds = Math.max(seconds, refusedSeconds);
  if (refusedPackets > 0 || (type === 'audio' && container.count > 0)) seconds += Math.max(0, unreadSeconds);
  // A recording may well start between keyframes, but its sound needs no earlier packet.
  if (type === 'audio') seconds += Math.min(Math.max(0, toSeconds(decoded.startFlicks)), refusedSeconds);
  const skippedSeconds = extent && ledger ? ledger.skippedSeconds(extent, probe) : 0;
  seconds += own.concealedFrames * packetSeconds + skippedSeconds - (ledger?.pauseSeconds ?? 0);

  // Every packet that was refused stood for a pause.
  if (ledger?.pauseSeconds && seconds < packetSeconds / 2) return undefined;
  const atSeconds = decoded.firstGapFlicks === undefined ? undefined : toSeconds(decoded.firstGapFlicks);
  return { type, seconds: Math.max(0, seconds), reason, atSeconds };
}

/** The most that any track lacks where ffmpeg complained, which may be nothing. Undefined if it did not complain. */
export function worstLoss(evidence: Evidence, extent: Extent | undefined): Loss | undefined {
  const losses = coveredTracks(evidence).flatMap(([track, decoded]) => lossOf(track, decoded, evidence, extent) ?? []);
  return losses.sort((a, b) => b.seconds - a.seconds)[0];
}

/** Whether a stream that states no length ends in a part of a packet. */
export function endsMidPacket(evidence: Evidence): boolean {
  const { audio, container } = evidence.log.complaints;
  return coveredTracks(evidence).some(([track, decoded]) => {
    const ledger = evidence.ledgers.get(track);
    if (!ledger || ledger.pauseSeconds > 0 || audio.count + container.count === 0) return false;
    const unreadSeconds = ledger.endSeconds - toSeconds(decoded.endFlicks);
    return ledger.endsShort || (audio.refusedPackets > 0 && unreadSeconds > toSeconds(decoded.packetFlicks) / 2);
  });
}
