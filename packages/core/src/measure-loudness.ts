import { pipeline } from 'node:stream/promises';
import { Cutter } from '@hushcut/cut';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { type TimeMap, toSeconds } from '@hushcut/timeline';
import { planDetection } from './detect/detection.js';
import { explainFailure } from './failure.js';
import type { Job } from './job.js';
import { LoudnessHistogram } from './loudness/histogram.js';
import { Leveller, type Levelling } from './loudness/leveller.js';
import { CUT_INPUT_ARGS } from './plan/cut-stream.js';
import { ProcessGroup } from './process-group.js';
import { Reader } from './read/reader.js';
import { layoutFilters } from './write/channel-layout.js';

export interface Measurement {
  readonly histograms: readonly LoudnessHistogram[];
  /** Each track's largest sample, before any gain. */
  readonly peaks: readonly number[];
  readonly cuts: TimeMap;
}

/** ebur128 logs the loudness of the last 400 ms every 100 ms. Its name there is the one given in the graph. */
const MOMENT = /@track(\d+) @.* M: *(-?\d+\.\d)/;

function meterArgs(audio: readonly AudioStreamInfo[]): string[] {
  const chains = audio.map(
    (track, index) => `[0:a:${index}]${[...layoutFilters(track, 'flac'), `ebur128@track${index}`].join(',')}`,
  );
  const log = ['-hide_banner', '-nostdin', '-nostats', '-loglevel', 'level+info'];
  return [...log, ...CUT_INPUT_ARGS, '-i', 'pipe:0', '-filter_complex', chains.join(';'), '-f', 'null', '-'];
}

/** A pass that cuts the sound alone, levels it, and has ffmpeg measure it as EBU R 128 says. */
export async function measureLoudness(
  job: Job,
  audio: readonly AudioStreamInfo[],
  levellings: readonly Levelling[],
  knownCuts: TimeMap | undefined,
): Promise<Measurement> {
  const histograms = audio.map(() => new LoudnessHistogram());
  const onLine = (line: string): void => {
    const [, track, lufs] = MOMENT.exec(line) ?? [];
    histograms[Number(track)]?.add(Number(lufs));
  };
  const processes = new ProcessGroup(job);
  const reader = new Reader(job, { video: [], videoForm: 'unread', audio, canRetry: false }, processes);
  const detection = planDetection({ ...job, knownCuts }, reader.listened);
  const cutter = new Cutter({ videoTracks: [], mode: 'encode', ...detection.cutting });
  const leveller = new Leveller(levellings);
  const pass = processes.run(() => {
    const meter = processes.start(meterArgs(audio), { role: 'measuring the loudness', stdin: 'pipe', onLine });
    const stages = [reader.start(), new NutDemuxer(), reader.aligner, ...detection.stages, cutter, leveller];
    return reader.follow(
      pipeline([...stages, new NutMuxer(), meter.stdin], { signal: processes.signal }),
      cutter.timeMap,
    );
  });
  await job.progress
    .prelude()
    .watch(pass, () => toSeconds(cutter.timeMap.settledFlicks))
    .catch((error: unknown) => {
      throw explainFailure(error, job);
    });
  return { histograms, peaks: leveller.peaks, cuts: cutter.timeMap };
}
