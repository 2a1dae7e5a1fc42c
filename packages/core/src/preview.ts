import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Cutter } from '@hushcut/cut';
import { Pacer } from '@hushcut/cut/internal';
import { refuse, shiftedList, type WritingOptions } from '@hushcut/decide/internal';
import { containerFor, ProcessGroup, parseEncoderArgs } from '@hushcut/ffmpeg/internal';
import { summedBlocks } from '@hushcut/loudness/internal';
import type { NutItem } from '@hushcut/nut';
import { toFloats } from '@hushcut/pcm';
import { type CutList, TimeMap, toFlicks } from '@hushcut/timeline';
import { jobOf } from './job/job.js';
import type { DetectOptions } from './job/options.js';
import { sumOf } from './job/sum.js';
import type { Task } from './job/task.js';
import type { SoundTrack } from './job/tracks.js';
import { knownDecisions } from './measure/detection-stage.js';
import { openSources } from './place/open.js';
import { place } from './place/place.js';
import { excerpt } from './read/excerpt.js';
import { Mixer } from './read/mixer.js';
import type { PreviewBasis } from './runner.js';
import { audioEncoderOf } from './write/audio-encoder.js';
import { cleaningFor, isCleaned, voiceGainsDb } from './write/cleaning.js';
import { Leveller, levellingFor, limitFor } from './write/leveller.js';

/** What cleans the sound hears this much on each side of what is played. */
const RUN_UP_SECONDS = 4;
/** Over a longer cut, it is quicker to start again. */
const MOST_READ_CUT_SECONDS = 15;

export interface PreviewOptions extends WritingOptions {
  /** What to play. */
  readonly play: CutList;
  /** It multiplies `speed`. */
  readonly rate: number;
  /** The gains go by the result's cuts, and by what was measured. Without either, no level is changed. */
  readonly cutList?: CutList;
  readonly basis?: PreviewBasis;
  /** Of one recording: the tracks that are added up. Default: all. */
  readonly audioTracks?: readonly number[];
  /** The result's. */
  readonly extension: string;
  readonly signal: AbortSignal;
  /** Takes interleaved stereo at 48 kHz. */
  write(samples: Float32Array): Promise<unknown>;
}

/** Places the recordings, with the clocks that measuring found. */
export async function openPreview(options: DetectOptions, basis?: PreviewBasis): Promise<Task> {
  const job = { ...jobOf(options), clocks: basis?.clocks };
  return (await place(job, await openSources(job)))[0] as Task;
}

/** The gains of a render. That measures the sum and the cleaned sound, which are here judged from the voices. */
function gainsOf({ tracks, probe, zeroSeconds }: Task, options: PreviewOptions) {
  const { basis, cutList, loudnessLufs, speed, audioTracks } = options;
  const declared = probe.streams.filter(({ type }) => type === 'audio');
  const isHeard = tracks.listened.map((track) => audioTracks?.includes(declared.indexOf(track)) ?? true);
  const heard = <Each>(all: readonly Each[] = []): Each[] => all.filter((_, at) => isHeard[at]);
  const voices = heard((tracks.sum ?? sumOf(tracks.listened)).summed);
  if (voices.length === 0) refuse('none of those tracks has sound.\nChoose another.');
  const loudness = heard(basis?.loudness);
  const target = { container: containerFor(`result.${options.extension}`), encoderArgs: parseEncoderArgs([]) };
  const encoder = audioEncoderOf(tracks.sum ?? (voices[0] as SoundTrack), target);
  const unchanged = { voices, loudness, gainsDb: voices.map(() => 0) };
  if (!(loudnessLufs && basis && cutList)) {
    const isLimited = voices.length > 1 || isCleaned(options);
    return { ...unchanged, levelling: isLimited ? limitFor(encoder) : undefined };
  }
  const cuts = TimeMap.fromCutList(shiftedList(cutList, toFlicks(zeroSeconds), 0));
  const gainsDb = tracks.sum ? voiceGainsDb({ ...basis, cuts }) : unchanged.gainsDb;
  const aim = { loudnessLufs, encoder, speed, isOneOfSeveral: false };
  return { ...unchanged, gainsDb, levelling: levellingFor(summedBlocks(loudness, gainsDb), cuts, aim) };
}

function stereoSink(isMono: boolean, { write }: PreviewOptions): Writable {
  return new Writable({
    objectMode: true,
    write(item: NutItem, _encoding, done) {
      if (item.kind !== 'packet') return done();
      const samples = toFloats(item.data, { format: 'f32le' });
      const stereo = isMono ? new Float32Array(2 * samples.length).map((_, at) => samples[at >> 1] as number) : samples;
      write(stereo).then(() => done(), done);
    },
  });
}

/** Any part of a result's sound, through the stages that write it. Only that part is read. */
export async function previewSound(task: Task, options: PreviewOptions): Promise<void> {
  const { voices, loudness, gainsDb, levelling } = gainsOf(task, options);
  const left = [...shiftedList(options.play, toFlicks(task.zeroSeconds)).keep];
  for (let [first] = left; first; [first] = left) {
    const last = left.find(({ end }, at) => (left[at + 1]?.start ?? Infinity) - end > MOST_READ_CUT_SECONDS) ?? first;
    const keep = left.splice(0, left.indexOf(last) + 1);
    // From a whole second, the cleaners' blocks fall where they do in a render.
    const start = Math.max(0, Math.floor(first.start - RUN_UP_SECONDS));
    const cuts = TimeMap.fromCutList(shiftedList({ version: 1, keep }, -toFlicks(start), 0));
    const chainOf = await cleaningFor(task, options, gainsDb, { loudness, members: [{ loudness }] }, start);
    const processes = new ProcessGroup(options);
    await processes.run(async () => {
      const stages = [
        Readable.from(excerpt(task, voices, { start, end: last.end + RUN_UP_SECONDS }, processes)),
        knownDecisions(cuts.toDecisions()),
        new Mixer({ gainsDb, chainOf, isSummed: true }),
        new Cutter({ videoTracks: [], mode: 'encode', rounding: 'none', frameFlicks: 1 }),
        new Leveller([levelling]),
        new Pacer({ videoTracks: [], speed: (options.speed ?? 1) * options.rate, delaySeconds: 0 }),
        stereoSink(voices[0]?.remix?.channelLayout === 'mono', options),
      ];
      await pipeline(stages, { signal: processes.signal });
      processes.stop();
    });
  }
}
