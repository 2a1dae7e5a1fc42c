import { type CutList, TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import type { FramesFlags } from '../options/lists.js';
import { CliError, refuse } from '../process/exit.js';

/** Cut lists and containers both round to the millisecond. */
const ROUNDING_SECONDS = 0.0011;

interface Candidate {
  readonly index: number;
  /** On the clock of the cut recording. */
  readonly seconds: number;
}

function candidates(timestamps: readonly number[], cutList: CutList | undefined): Candidate[] {
  if (!cutList) return timestamps.map((seconds, index) => ({ index, seconds }));
  const map = TimeMap.fromCutList({ ...cutList, intro: 0 });
  return timestamps.flatMap((seconds, index) => {
    const at = (offset: number): number => map.toOutputFlicks(toFlicks(seconds + offset));
    const isKept = at(2 * ROUNDING_SECONDS) > at(ROUNDING_SECONDS);
    return isKept ? [{ index, seconds: toSeconds(at(0)) }] : [];
  });
}

/** The frames on screen at the multiples of `stepSeconds`, each once. */
function atEvery(frames: readonly Candidate[], stepSeconds: number): Candidate[] {
  const stepsBefore = (seconds: number): number => Math.ceil((seconds - ROUNDING_SECONDS) / stepSeconds);
  return frames.filter(({ seconds }, place) => {
    const endSeconds = frames[place + 1]?.seconds ?? seconds + 2 * ROUNDING_SECONDS;
    return place === 0 || stepsBefore(endSeconds) > stepsBefore(seconds);
  });
}

/** The numbers in the source of the frames that the flags ask for. */
export function chooseFrames(timestamps: readonly number[], flags: FramesFlags, cutList?: CutList): number[] {
  const frames = candidates(timestamps, cutList);
  if (frames.length === 0) throw new CliError(`${cutList ? 'the cut list keeps' : 'the video has'} no frame.`);
  if (flags.every) return atEvery(frames, flags.every).map(({ index }) => index);
  const count = Math.min(flags.count ?? 0, frames.length);
  const places =
    flags.indices ?? Array.from({ length: count }, (_, n) => Math.floor(((n + 0.5) * frames.length) / count));
  return places.map((place) => {
    const frame = frames.at(place);
    return frame?.index ?? refuse(`there is no frame ${place}: choose from 0 to ${frames.length - 1}.`);
  });
}
