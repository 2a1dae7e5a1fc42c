import { PassThrough, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type CutterOutput, OUTPUT_ORIGIN_SECONDS } from '@hushcut/cut';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import {
  CUT_INPUT_ARGS,
  DROP_LEAD_IN,
  decodingArgs,
  keepSizeFilters,
  LOG_ARGS,
  type ProcessGroup,
  streamOptions,
  uprightFilters,
} from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem, NutMuxer } from '@hushcut/nut';
import { Series } from '@hushcut/pcm/internal';
import { type Segment, type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { type MotionSettings, type WatchedArea, watchedArea } from '../../job/motion.js';
import type { Recording } from '../../job/tracks.js';
import type { Grid } from './difference.js';
import { Watcher } from './watcher.js';

/** More than ffmpeg's rounding of a timestamp, and less than a frame. */
const SLACK_FLICKS = toFlicks(0.0005);
const MAX_DECODERS = 8;
/** How much may wait for one decoder while the next is served. */
const QUEUED_BYTES = 8 * 2 ** 20;

function decoderArgs({ dialect }: Recording, stream: VideoStreamInfo, area: WatchedArea, grid: Grid): string[] {
  const filters = [
    DROP_LEAD_IN,
    ...keepSizeFilters(stream),
    ...uprightFilters(stream),
    `crop=${area.width}:${area.height}:${area.x}:${area.y}:exact=1`,
    `scale=${grid.width}:${grid.height}:flags=area:out_range=pc`,
    'format=yuv420p',
  ];
  return [
    ...[...LOG_ARGS, ...CUT_INPUT_ARGS, '-i', 'pipe:0', '-map', '0:v:0'],
    ...dialect.frameTiming('passthrough'),
    ...streamOptions('v', { filter: filters.join(','), c: 'rawvideo', threads: 1, enc_time_base: '1:90000' }),
    ...['-f', 'nut', 'pipe:1'],
  ];
}

/** The ffmpegs that decode the pauses, and what watches their frames. Each pause is judged by itself. */
export class PauseDecoder {
  readonly #changeSeconds = new Series(Float64Array);
  readonly #args: (threads: number) => string[];
  readonly #newWatcher: () => Watcher;
  readonly #endFlicks: number;

  /** The last frame stays until `endFlicks`. */
  constructor(recording: Recording, stream: VideoStreamInfo, motion: MotionSettings, endFlicks: number) {
    const area = watchedArea(motion, stream, recording.source.name);
    const cells = (pixels: number): number => Math.max(1, Math.round(pixels / area.cellPixels));
    const grid = { width: cells(area.width), height: cells(area.height) };
    const leastCount = Math.ceil(motion.leastPixels / area.cellPixels ** 2);
    this.#args = (threads) => [
      ...decodingArgs(recording.hwaccel, threads),
      ...decoderArgs(recording, stream, area, grid),
    ];
    this.#newWatcher = () => new Watcher(grid, leastCount, (seconds) => this.#changeSeconds.push(seconds));
    this.#endFlicks = endFlicks;
  }

  /** The source's time of each frame that has changed, in order. */
  get changeSeconds(): Float64Array {
    return this.#changeSeconds.toArray().sort();
  }

  /** Returns what takes the output of a cutter that keeps `pauses`, and deals it out to the decoders in turn. */
  start(processes: ProcessGroup, pauses: TimeMap): Writable {
    const width = Math.min(processes.cores, MAX_DECODERS);
    const inputs: NutMuxer[] = [];
    const runs: Promise<unknown>[] = [];
    let header: CutterOutput;
    let turn = -1;
    const open = (): NutMuxer => {
      // Threads cost time in all, but the first decoder is the only one if no keyframe comes.
      const args = this.#args(turn === 0 ? width : 1);
      const child = processes.start(args, { role: 'watching the pauses', stdin: 'pipe', stdout: 'pipe' });
      const input = new NutMuxer();
      const fed = pipeline(input, new PassThrough({ readableHighWaterMark: QUEUED_BYTES }), child.stdin);
      const watched = pipeline(child.stdout, new NutDemuxer(), (items) => this.#watch(items, pauses));
      runs.push(Promise.all([fed, watched]).catch((error: Error) => dealer.destroy(error)));
      input.write(header);
      return input;
    };
    const dealer = new Writable({
      objectMode: true,
      write: (item: CutterOutput, _encoding, done) => {
        if (item.kind === 'header') {
          header = item;
          return done();
        }
        if (turn < 0 || 'startsAnew' in item) turn = (turn + 1) % width;
        inputs[turn] ??= open();
        inputs[turn]?.write(item, () => done());
      },
      final(done) {
        for (const input of inputs) input.end();
        Promise.all(runs).then(() => done(), done);
      },
    });
    return dealer;
  }

  async #watch(items: AsyncIterable<NutItem>, pauses: TimeMap): Promise<void> {
    const { segments } = pauses;
    const watcher = this.#newWatcher();
    let [index, tickSeconds] = [0, 0];
    const pause = (): Segment => segments[index] as Segment;
    for await (const item of items) {
      if (item.kind === 'header') {
        const { num = 0, den = 1 } = item.streams[0]?.timeBase ?? {};
        tickSeconds = num / den;
        continue;
      }
      const flicks = toFlicks(item.pts * tickSeconds - OUTPUT_ORIGIN_SECONDS) + SLACK_FLICKS;
      for (; flicks >= pause().outputEndFlicks && segments[index + 1]; index++) {
        watcher.endPause(toSeconds(pause().endFlicks));
      }
      watcher.add(item.data, toSeconds(pause().startFlicks + flicks - pause().outputStartFlicks));
    }
    if (!segments[index]) return;
    watcher.endPause(toSeconds(pause().endFlicks === pauses.settledFlicks ? this.#endFlicks : pause().endFlicks));
  }
}
