import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { OUTPUT_ORIGIN_SECONDS } from '@hushcut/cut';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import {
  CUT_INPUT_ARGS,
  DROP_LEAD_IN,
  hwaccelArgs,
  keepSizeFilters,
  LOG_ARGS,
  type ProcessGroup,
  streamOptions,
  uprightFilters,
} from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem } from '@hushcut/nut';
import { Series } from '@hushcut/pcm/internal';
import { type Segment, type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { type MotionSettings, type WatchedArea, watchedArea } from '../../job/motion.js';
import type { Recording } from '../../job/tracks.js';
import type { Grid } from './difference.js';
import { Watcher } from './watcher.js';

/** More than ffmpeg's rounding of a timestamp, and less than a frame. */
const SLACK_FLICKS = toFlicks(0.0005);

function decoderArgs(
  { dialect, hwaccel }: Recording,
  stream: VideoStreamInfo,
  area: WatchedArea,
  grid: Grid,
): string[] {
  const filters = [
    DROP_LEAD_IN,
    ...keepSizeFilters(stream),
    ...uprightFilters(stream),
    `crop=${area.width}:${area.height}:${area.x}:${area.y}:exact=1`,
    `scale=${grid.width}:${grid.height}:flags=area:out_range=pc`,
    'format=yuv420p',
  ];
  return [
    ...[...LOG_ARGS, ...hwaccelArgs(hwaccel), ...CUT_INPUT_ARGS, '-i', 'pipe:0', '-map', '0:v:0'],
    ...dialect.frameTiming('passthrough'),
    ...streamOptions('v', { filter: filters.join(','), c: 'rawvideo', enc_time_base: '1:90000' }),
    ...['-f', 'nut', 'pipe:1'],
  ];
}

/** The ffmpeg that decodes the pauses, and what watches its frames. */
export class PauseDecoder {
  /** The source's time of each frame that has changed, in order. */
  readonly changeSeconds = new Series(Float64Array);
  /** Once started. */
  ended: Promise<void> = Promise.resolve();
  readonly #args: readonly string[];
  readonly #watcher: Watcher;
  readonly #endFlicks: number;

  /** The last frame stays until `endFlicks`. */
  constructor(recording: Recording, stream: VideoStreamInfo, motion: MotionSettings, endFlicks: number) {
    const area = watchedArea(motion, stream, recording.source.name);
    const cells = (pixels: number): number => Math.max(1, Math.round(pixels / area.cellPixels));
    const grid = { width: cells(area.width), height: cells(area.height) };
    this.#args = decoderArgs(recording, stream, area, grid);
    this.#watcher = new Watcher(grid, Math.ceil(motion.leastPixels / area.cellPixels ** 2), (seconds) =>
      this.changeSeconds.push(seconds),
    );
    this.#endFlicks = endFlicks;
  }

  /** Returns what takes the output of a cutter that keeps `pauses`, as NUT. */
  start(processes: ProcessGroup, pauses: TimeMap): Writable {
    const child = processes.start(this.#args, { role: 'watching the pauses', stdin: 'pipe', stdout: 'pipe' });
    this.ended = pipeline(child.stdout, new NutDemuxer(), (items) => this.#watch(items, pauses));
    return child.stdin;
  }

  async #watch(items: AsyncIterable<NutItem>, pauses: TimeMap): Promise<void> {
    const { segments } = pauses;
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
        this.#watcher.endPause(toSeconds(pause().endFlicks));
      }
      this.#watcher.add(item.data, toSeconds(pause().startFlicks + flicks - pause().outputStartFlicks));
    }
    if (!segments[index]) return;
    this.#watcher.endPause(toSeconds(pause().endFlicks === pauses.settledFlicks ? this.#endFlicks : pause().endFlicks));
  }
}
