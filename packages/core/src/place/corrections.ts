import type { Placement } from '@hushcut/decide/internal';
import type { Clock, Jump } from '@hushcut/timeline';
import { jumpsOf } from '@hushcut/timeline/internal';
import type { Recording } from '../job/tracks.js';

/** Less is under a frame. */
const MOST_LEFT_DRIFT_SECONDS = 0.02;
/** A speaker who moves by a few metres changes the lag by less. */
const LEAST_TOLD_JUMP_SECONDS = 0.01;

const milliseconds = (seconds: number): string => `${Math.round(1000 * Math.abs(seconds))} ms`;
const driftOf = ({ probe }: Recording, { rate }: Clock): number => (rate - 1) * (probe.format.durationSeconds ?? 0);
const toldJumps = (clock: Clock): Jump[] =>
  jumpsOf(clock).filter(({ seconds }) => Math.abs(seconds) >= LEAST_TOLD_JUMP_SECONDS);

function describeJump({ source }: Recording, reference: Recording, { seconds, atSeconds }: Jump): string {
  const jump = `${source.name} jumps ${milliseconds(seconds)} ${seconds > 0 ? 'ahead' : 'back'}`;
  const dropper = seconds > 0 ? source : reference.source;
  return `${jump} at ${atSeconds.toFixed(1)} s of ${reference.source.name}, as ${dropper.name} dropped sound`;
}

/** What is done to sound that is moved onto the clock of `reference`. A gap loses something, so it gets a warning. */
export function correctionsOf(
  recording: Recording,
  reference: Recording,
  clock: Clock,
): Omit<Placement, 'offsetSeconds'> {
  const gaps = toldJumps(clock);
  for (const gap of gaps) {
    const remedy = gap.seconds > 0 ? 'Silence takes its place.' : 'That much is left out, to stay in sync.';
    recording.onMessage?.({ level: 'warning', text: `${describeJump(recording, reference, gap)}. ${remedy}` });
  }
  return { driftSeconds: driftOf(recording, clock), gaps };
}

/** For a second camera, which is never resampled. */
export function warnOfUncorrected(camera: Recording, reference: Recording, clock: Clock): void {
  const driftSeconds = driftOf(camera, clock);
  const clocks = `the clocks of ${reference.source.name} and ${camera.source.name}`;
  const drift = `${clocks} drift ${milliseconds(driftSeconds)} apart by the end`;
  const faults = [
    ...(Math.abs(driftSeconds) > MOST_LEFT_DRIFT_SECONDS ? [drift] : []),
    ...toldJumps(clock).map((jump) => describeJump(camera, reference, jump)),
  ];
  for (const fault of faults) {
    camera.onMessage?.({ level: 'warning', text: `${fault}. A second camera is aligned only at its start.` });
  }
}
