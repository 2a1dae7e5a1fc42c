import { chainClocks, steadyClock, timeOn } from '@hushcut/timeline/internal';
import type { Job } from '../job/job.js';
import type { PlacedRecording } from '../job/task.js';
import { correctionsOf, warnOfUncorrected } from './corrections.js';
import { type Entrant, hasVideo, leadSeconds, type Placed, referenceOf, withClocks } from './listen.js';
import { withForerunners } from './parts.js';

/** A camera is never resampled, so it is aligned where both it and the reference have begun. */
function steadied(camera: Placed): Placed {
  const ownSeconds = Math.max(0, -timeOn(camera.clock, 0));
  return { ...camera, clock: steadyClock(timeOn(camera.clock, ownSeconds) - ownSeconds) };
}

/** Puts each recording on a clock that starts with the earliest. One that began later is padded. */
export async function placeTogether({ align }: Job, entrants: readonly Entrant[]): Promise<PlacedRecording[]> {
  const found = await withClocks(withForerunners(entrants), { align });
  const reference = referenceOf(found);
  for (const { recording, clock } of found.filter(hasVideo)) warnOfUncorrected(recording, reference.recording, clock);
  const placed = found.map((each) => (hasVideo(each) ? steadied(each) : each));
  const starts = placed.map(({ clock }) => timeOn(clock, 0));
  const lead = leadSeconds(reference, starts);
  return placed.map(({ recording, clock: own }, at) => {
    const clock = chainClocks(own, steadyClock(lead));
    const zeroSeconds = timeOn(clock, 0);
    const isInPlace = zeroSeconds === 0 && clock.rate === 1 && clock.stretches.length === 1;
    const voices = recording.tracks.audio.map((track) => ({ index: track.index, recording, track, clock }));
    const offsetSeconds = (starts[at] as number) - (starts[0] as number);
    return {
      ...recording,
      ...(!isInPlace && { gathering: { main: recording, mainSeconds: zeroSeconds, voices } }),
      zeroSeconds,
      placed: { offsetSeconds, ...correctionsOf(recording, reference.recording, own) },
    };
  });
}
