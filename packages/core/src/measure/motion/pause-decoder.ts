import { PassThrough, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type CutterOutput, OUTPUT_ORIGIN_SECONDS } from '@hushcut/cut';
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
import { type Segment, type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import type { WatchedArea } from '../../job/motion.js';
import type { Recording } from '../../job/tracks.js';
import { Watcher } from './watcher.js';

/** More than ffmpeg's rounding of a timestamp, and less than a frame. */
const SLACK_FLICKS = toFlicks(0.0005);
const MAX_DECODERS = 8;
/** How much may wait for one decoder while the next is served. */
const QUEUED_BYTES = 8 * 2 ** 20;

function decoderArgs({ dialect, hwaccel }: Recording, area: WatchedArea, threads: number): string[] {
  const { stream, grid } = area;
  const filters = [
    DROP_LEAD_IN,
    ...keepSizeFilters(stream),
    ...uprightFilters(stream),
    `crop=${area.width}:${area.height}:${area.x}:${area.y}:exact=1`,
    `scale=${grid.width}:${grid.height}:flags=area:out_range=pc`,
    'format=yuv420p',
  ];
  return [
    ...[...decodingArgs(hwaccel, threads), ...LOG_ARGS, ...CUT_INPUT_ARGS, '-i', 'pipe:0', '-map', '0:v:0'],
    ...dialect.frameTiming('passthrough'),
    ...streamOptions('v', { filter: filters.join(','), c: 'rawvideo', threads: 1, enc_time_base: '1:90000' }),
    ...['-f', 'nut', 'pipe:1'],
  ];
}

/** Gives a decoder's frames to `watcher`, with the source's times. The last frame stays until `endFlicks`. */
async function watch(
  items: AsyncIterable<NutItem>,
  watcher: Watcher,
  pauses: TimeMap,
  endFlicks: number,
): Promise<void> {
  const { segments } = pauses;
  let index = 0;
  let tickSeconds = 0;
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
  watcher.endPause(toSeconds(pause().endFlicks === pauses.settledFlicks ? endFlicks : pause().endFlicks));
}

/**
 * Takes the output of a cutter that keeps `pauses`, and deals it out to decoders in turn. Each pause is judged by itself,
 * so `onChange` gets the times of the frames that have changed in any order.
 */
export function pauseDecoder(
  recording: Recording,
  area: WatchedArea,
  processes: ProcessGroup,
  { pauses, endFlicks, onChange }: { pauses: TimeMap; endFlicks: number; onChange: (seconds: number) => void },
): Writable {
  const decoderCount = Math.min(processes.cores, MAX_DECODERS);
  const inputs: NutMuxer[] = [];
  const runs: Promise<unknown>[] = [];
  let header: CutterOutput;
  let turn = -1;
  const open = (): NutMuxer => {
    // Threads cost time in all, but the first decoder is the only one if no keyframe comes.
    const args = decoderArgs(recording, area, turn === 0 ? decoderCount : 1);
    const child = processes.start(args, { role: 'watching the pauses', stdin: 'pipe', stdout: 'pipe' });
    const input = new NutMuxer();
    const watcher = new Watcher(area.grid, area.leastCount, onChange);
    const fed = pipeline(input, new PassThrough({ readableHighWaterMark: QUEUED_BYTES }), child.stdin);
    const watched = pipeline(child.stdout, new NutDemuxer(), (items) => watch(items, watcher, pauses, endFlicks));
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
      if (turn < 0 || 'startsAnew' in item) turn = (turn + 1) % decoderCount;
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
