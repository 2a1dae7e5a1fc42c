import type { StreamInfo } from '@hushcut/ffmpeg';
import { extentOf } from '@hushcut/ffmpeg/internal';
import { toSeconds } from '@hushcut/timeline';
import { coveredTracks, type Evidence, endsMidPacket, MIN_DAMAGE_SECONDS, worstLoss } from './loss.js';
import { hasPauseFrames } from './packet-ledger.js';
import { statedSeconds, stopsShort, unreachedSeconds } from './truncation.js';

/** A container's length may leave out a last long frame, or a track that runs on a little. */
const OVERRUN_SECONDS = 1;

const seconds = (value: number): string => `${value.toFixed(1)} s`;

/** How far each audio track has been read. Ogg, MP3 and TS state no length to hold a later pass against. */
const reachedFlicks = new WeakMap<StreamInfo, number>();

/** Call when a pass has come to the end of its input. */
export function noteReach(evidence: Evidence): void {
  for (const [track, { endFlicks }] of coveredTracks(evidence)) {
    if (track.type === 'audio' && !reachedFlicks.has(track)) reachedFlicks.set(track, endFlicks);
  }
}

const hasShrunk = (evidence: Evidence): boolean =>
  coveredTracks(evidence).some(
    ([track, { endFlicks }]) => toSeconds((reachedFlicks.get(track) ?? 0) - endFlicks) > MIN_DAMAGE_SECONDS,
  );

/** Damage is sound or picture that is missing, in words that follow the input's name. A slight loss is a warning. */
export async function judge(evidence: Evidence): Promise<string | undefined> {
  const { recording, plan, aligner, log, breakdown } = evidence;
  const { source, probe } = recording;
  const warn = (text: string): void => recording.onMessage?.({ level: 'warning', text });
  const readSeconds = toSeconds(aligner.endFlicks);
  const end = seconds(readSeconds);
  const extent = await extentOf(source);
  // Tags and padding among MP3 frames are refused like packets. Frames that are really missing show in the length.
  const loss = probe.format.name === 'mp3' ? undefined : worstLoss(evidence, extent);
  const cause = breakdown?.reason ?? log.truncation ?? loss?.reason;
  const reason = cause ? ` (${cause})` : '';

  const isLonger = readSeconds > (statedSeconds(probe) ?? readSeconds) + OVERRUN_SECONDS;
  if (isLonger || log.hasOverrun || source.stream?.hasOverrun) {
    warn(`${source.name} goes on past the length that its header states, and was read to ${end}.`);
  }
  const { firstHoleFlicks } = aligner;
  if (firstHoleFlicks !== undefined && !plan.audio.every(hasPauseFrames)) {
    warn(`the sound of ${source.name} has a hole at ${seconds(toSeconds(firstHoleFlicks))}; holes count as silence.`);
  }

  const wholeSeconds = unreachedSeconds(probe, plan.audio, readSeconds);
  if (wholeSeconds) return `ends at ${end}, of the ${seconds(wholeSeconds)} that it states${reason}`;
  if (hasShrunk(evidence)) return `became shorter while it was being cut: it now ends at ${end}`;
  if (log.truncation || (extent && stopsShort(extent, probe)) || endsMidPacket(evidence)) {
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
