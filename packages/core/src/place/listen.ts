import { HushcutError } from '@hushcut/ffmpeg';
import { ProcessGroup, usualFrameRate } from '@hushcut/ffmpeg/internal';
import { CLOCK_RATE, findClocks, NoSharedSoundError, type PlacedSound, type Sound } from '@hushcut/mix';
import { chainClocks, invertClock, steadyClock } from '@hushcut/timeline/internal';
import type { Job } from '../job/job.js';
import type { ProgressMeter } from '../job/progress-meter.js';
import type { Recording } from '../job/tracks.js';
import { decode, GAPLESS } from '../read/decode.js';

const BYTES_PER_SECOND = 4 * CLOCK_RATE;
/** What begins less than this before the picture is no reason to hold a frame. */
const LEAST_LEAD_SECONDS = 0.1;

/** One of several recordings, before it is placed. */
export interface Entrant extends Pick<Sound, 'offsetSeconds' | 'follows'> {
  readonly recording: Recording;
  readonly progress?: ProgressMeter;
}

/** Its clock leads to that of the reference. It has levels only if it was listened to. */
export type Placed = Entrant & PlacedSound;

export const hasVideo = ({ recording }: Entrant): boolean => recording.tracks.video.length > 0;
export const hasSound = ({ recording }: Entrant): boolean => recording.tracks.listened.length > 0;

/** The one whose clock is kept: the first video, or else the first file. */
export const referenceOf = <Each extends Entrant>(all: readonly Each[]): Each => all.find(hasVideo) ?? (all[0] as Each);

/** How long before the reference the result must begin, to hold all that starts at these times: whole frames of it. */
export function leadSeconds({ recording }: Entrant, startsSeconds: readonly number[]): number {
  const seconds = -Math.min(0, ...startsSeconds) || 0;
  const [video] = recording.tracks.video;
  if (!video) return seconds;
  const { num, den } = usualFrameRate(video);
  return seconds < LEAST_LEAD_SECONDS ? 0 : (Math.ceil((seconds * num) / den - 1e-6) * den) / num;
}

function decoderArgs(recording: Recording): string[] {
  const { listened } = recording.tracks;
  const chains = listened.map(({ index, channels = 1 }) => {
    // In an even mix, two channels that are wired opposite ways would cancel.
    const mix = Array.from({ length: channels }, (_, channel) => `${1 / (channel + 1)}*c${channel}`).join('+');
    return `[0:${index}]pan=mono|c0<${mix},aresample=${CLOCK_RATE}:filter_size=8:${GAPLESS}`;
  });
  const labels = chains.map((_, at) => `[t${at}]`);
  const sum = `${labels.join('')}amix=${chains.length},volume=${chains.length}`;
  const graph = chains.length > 1 ? [...chains.map((chain, at) => chain + labels[at]), sum] : chains;
  return ['-filter_complex', `${graph.join(';')}[sound]`, '-map', '[sound]'];
}

/** A recording's sound as `findClocks` takes it. `given` counts it. */
async function* soundOf(whole: Recording, processes: ProcessGroup, given: { bytes: number }): AsyncGenerator<Buffer> {
  const decoding = { sampleRate: CLOCK_RATE, channels: 1, fromSeconds: 0, argsOf: decoderArgs };
  for await (const chunk of decode(whole, decoding, processes)) {
    given.bytes += chunk.length;
    yield chunk;
  }
}

async function listen(entrants: readonly Entrant[], clocks: Job['clocks']): Promise<PlacedSound[]> {
  const key = JSON.stringify(entrants.map(({ recording }) => recording.source.name));
  const known = clocks?.get(key);
  if (known) return known.map(({ clock, levels }) => ({ clock, levels: [...levels] }));
  const processes = new ProcessGroup((entrants[0] as Entrant).recording);
  const sounds = entrants.map((entrant) => {
    const given = { bytes: 0 };
    return { ...entrant, given, pcm: hasSound(entrant) ? soundOf(entrant.recording, processes, given) : undefined };
  });
  let placed: PlacedSound[] = [];
  const run = processes.run(async () => {
    placed = await findClocks(sounds);
  });
  const watching = sounds.map(({ progress, given }) => {
    // Which passes follow is not known yet. Counting on all of them, the progress never goes back.
    if (progress) progress.passes = ['align', 'measure', 'watch', 'write'];
    return progress?.watch('align', run, () => given.bytes / BYTES_PER_SECOND);
  });
  await Promise.all([run, ...watching]).catch((cause: unknown) => {
    if (!(cause instanceof NoSharedSoundError)) throw cause;
    const { recording, follows } = entrants[cause.index] as Entrant;
    const lack = sounds[cause.index]?.pcm ? cause.message : 'has no sound to align by';
    const next = `Give its offset by hand${follows ? ', or join it if it is a further part' : ''}.`;
    throw new HushcutError(cause.code, `${recording.source.name} ${lack}.\n${next}`, { cause });
  });
  clocks?.set(
    key,
    placed.map(({ clock, levels }) => ({ clock, levels: Float32Array.from(levels) })),
  );
  return placed;
}

/** Each recording's clock: by its offset or, with `align` and none, by its sound. */
export async function withClocks(
  given: readonly Entrant[],
  { align, clocks, needsLevels }: Pick<Job, 'align' | 'clocks'> & { readonly needsLevels?: boolean },
): Promise<Placed[]> {
  const reference = referenceOf(given);
  // Offsets count from the first file. Without any, each file is best found in the reference itself.
  const isRootFree = given.every(({ offsetSeconds }) => offsetSeconds === undefined);
  const root = isRootFree && hasSound(reference) ? reference : given[0];
  const entrants = given.map((each) => ({
    ...each,
    offsetSeconds: each.offsetSeconds ?? (!align || each === root ? 0 : undefined),
  }));
  const sounds =
    needsLevels || entrants.some(({ offsetSeconds }) => offsetSeconds === undefined)
      ? await listen(entrants, clocks)
      : entrants.map(({ offsetSeconds = 0 }) => ({ clock: steadyClock(offsetSeconds), levels: [] }));
  const toReference = invertClock((sounds[given.indexOf(reference)] as PlacedSound).clock);
  return given.map((each, at) => {
    const { clock, levels } = sounds[at] as PlacedSound;
    return { ...each, levels, clock: each === reference ? steadyClock(0) : chainClocks(clock, toReference) };
  });
}
