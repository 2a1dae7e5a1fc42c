import type { Aligner } from '@hushcut/cut';
import { toSeconds } from '@hushcut/timeline';
import type { PacketLedger } from './packet-ledger.js';
import type { ReaderLog } from './reader-log.js';

/** Less than this holds no word, so its loss is a warning. */
export const MIN_DAMAGE_SECONDS = 0.1;
/** A stated length counts an encoder's padding, which is never decoded. */
const PADDING_SECONDS = 0.05;

/** One track after a pass: what came out of it, and what the input says that it holds. */
export interface TrackAccount {
  readonly type: 'audio' | 'video';
  readonly decoded: Aligner['coverage'][number];
  readonly statedEndSeconds?: number;
  readonly ledger?: PacketLedger;
  /** Its format cannot record a gap, so one is a loss even if ffmpeg skipped it without a word. */
  readonly isGapless?: boolean;
  readonly skippedSeconds?: number;
  /** How many packets come before the first keyframe. A decoder may refuse them, and no player shows them. */
  readonly unshownPackets?: number;
  /** Whether a decoder after the reader met the packets, so that `decoded` does not show what it refused. */
  readonly isDecodedLater?: boolean;
}

export interface Loss {
  readonly type: TrackAccount['type'];
  readonly seconds: number;
  readonly reason: string;
  /** Where the first gap is, if there is one. */
  readonly atSeconds?: number;
}

function lossOf(account: TrackAccount, { complaints }: ReaderLog): Loss | undefined {
  const { type, decoded, ledger, statedEndSeconds = 0, isDecodedLater } = account;
  const { container, [type]: own } = complaints;
  const refusedPackets = Math.max(0, own.refusedPackets - (account.unshownPackets ?? 0));
  // Video decoders have much to say about side data that they can do without.
  const ownCount = type === 'video' ? refusedPackets + own.concealedFrames : own.count;
  const unsaid = account.isGapless && decoded.gapCount > 0 ? 'frames are missing' : undefined;
  const reason = (ownCount > 0 ? own.reason : container.reason) ?? unsaid;
  // With no complaint, a gap is how it was recorded: a still, or a muted microphone.
  if (!reason) return undefined;

  const packetSeconds = toSeconds(decoded.packetFlicks);
  const refusedSeconds = refusedPackets * packetSeconds;
  const unreadSeconds = (ledger?.endSeconds ?? statedEndSeconds - PADDING_SECONDS) - toSeconds(decoded.endFlicks);
  let seconds = toSeconds(decoded.gapFlicks);
  // More gaps than complaints: the track has gaps of its own, so only what was refused counts.
  const hasOwnGaps = !account.isGapless && decoded.gapCount > ownCount + container.count;
  if (hasOwnGaps && (type === 'video' || container.count === 0)) seconds = Math.min(seconds, refusedSeconds);
  if (isDecodedLater) seconds = Math.max(seconds, refusedSeconds);
  if (refusedPackets > 0 || (type === 'audio' && container.count > 0)) seconds += Math.max(0, unreadSeconds);
  // A recording may well start between keyframes, but its sound needs no earlier packet.
  if (type === 'audio') seconds += Math.min(Math.max(0, toSeconds(decoded.startFlicks)), refusedSeconds);
  seconds += own.concealedFrames * packetSeconds + (account.skippedSeconds ?? 0) - (ledger?.pauseSeconds ?? 0);

  // Every packet that was refused stood for a pause.
  if (ledger?.pauseSeconds && seconds < packetSeconds / 2) return undefined;
  const atSeconds = decoded.firstGapFlicks === undefined ? undefined : toSeconds(decoded.firstGapFlicks);
  return { type, seconds: Math.max(0, seconds), reason, atSeconds };
}

/** The most that any track lacks where ffmpeg complained, which may be nothing. Undefined if it did not complain. */
export function worstLoss(accounts: readonly TrackAccount[], log: ReaderLog): Loss | undefined {
  return accounts.flatMap((account) => lossOf(account, log) ?? []).sort((a, b) => b.seconds - a.seconds)[0];
}

/** Whether a stream that states no length ends in a part of a packet. */
export function endsMidPacket({ decoded, ledger }: TrackAccount, { complaints }: ReaderLog): boolean {
  if (!ledger || ledger.pauseSeconds > 0 || complaints.audio.count + complaints.container.count === 0) return false;
  if (ledger.endsShort) return true;
  if (complaints.audio.refusedPackets === 0) return false;
  return ledger.endSeconds - toSeconds(decoded.endFlicks) > toSeconds(decoded.packetFlicks) / 2;
}
