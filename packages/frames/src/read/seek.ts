import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { FramePicker } from '@hushcut/cut/internal';
import { NutDemuxer, type NutItem, NutMuxer } from '@hushcut/nut';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';
import { seekingArgs, shownFlicks } from '../args.js';
import { frameBytes } from '../picture.js';
import type { Decoded, Reading } from '../runner.js';
import type { PacketReader } from './packet-reader.js';
import { stretchesFor, type Target } from './stretches.js';

/** A filter may round times to microseconds. */
const SLACK_FLICKS = 1000;

/** The NUT stream that makes a decoder show these frames. */
async function* pick(
  { source }: Reading,
  reader: PacketReader,
  targets: readonly Target[],
  signal: AbortSignal,
): AsyncGenerator<NutItem> {
  const shownPts = new Map(targets.map(({ position, seconds }) => [position, shownFlicks(seconds)]));
  const stretches = stretchesFor(source.packets, targets);
  const ends = new Set(stretches.map(({ last }) => last));
  let picker: FramePicker | undefined;
  for await (const { stream, position, data } of reader.read(stretches, signal)) {
    if (!picker) yield { kind: 'header', streams: [{ ...stream, timeBase: { num: 1, den: FLICKS_PER_SECOND } }] };
    picker ??= new FramePicker(source.stream.codec ?? '', stream);
    const { pts = 0, keyframe = false } = source.packets[position] ?? {};
    yield* picker.add({ kind: 'packet', streamIndex: 0, pts, keyframe, data }, shownPts.get(position));
    if (ends.has(position)) yield* picker.endStretch();
  }
}

/** Gives as many of these rising targets as one decoder can from keyframes. Throws rather than give none or a wrong one. */
export async function* seekFrames(
  reading: Reading,
  reader: PacketReader,
  targets: readonly Target[],
): AsyncGenerator<Decoded> {
  const { settings, runner, size } = reading;
  const ending = new AbortController();
  let obstacle: unknown;
  // The decoder's input ends in good order at an obstacle, so that the frames before it still come out.
  async function* untilObstacle(): AsyncGenerator<NutItem> {
    try {
      yield* pick(reading, reader, targets, ending.signal);
    } catch (error) {
      obstacle = error;
    }
  }
  const items = untilObstacle();
  const input = new NutMuxer();
  const fed = pipeline(Readable.from(items), input).catch(() => {});
  let count = 0;
  try {
    for await (const item of runner.stream<NutItem>(seekingArgs(reading), new NutDemuxer(), { input })) {
      if (item.kind === 'header') continue;
      const target = targets[count++];
      const isTarget = target && Math.abs(item.pts - shownFlicks(target.seconds)) <= SLACK_FLICKS;
      if (!isTarget || item.data.length !== frameBytes(size, settings.pixelFormat)) {
        throw new Error('the decoder gave another frame than the index lists');
      }
      yield [target.index, item.data];
    }
  } catch (error) {
    throw obstacle ?? error;
  } finally {
    ending.abort();
    input.destroy();
    await Promise.all([fed, items.return(undefined)]);
  }
  if (count === 0) throw obstacle ?? new Error('the decoder left out a frame that the index lists');
}
