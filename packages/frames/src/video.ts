import { constants } from 'node:buffer';
import { HushcutError } from '@hushcut/ffmpeg';
import { lastPassing } from '@hushcut/timeline/internal';
import { checkWhole, invalid } from './options.js';
import { blackFrame, frameBytes, frameShape } from './picture.js';
import type { FrameFinder } from './read/frame-finder.js';
import type { Reading } from './runner.js';
import type { Batch, Frame, Video } from './types.js';

const rising = (indices: readonly number[]): number[] => [...new Set(indices)].sort((a, b) => a - b);

/** Turns what is asked for into rising indices that exist, and their frames into what was asked for. */
export function videoOf({ source, settings, runner, size }: Reading, finder: FrameFinder): Video {
  const { pixelFormat, outOfBounds } = settings;
  const shape = frameShape(size, pixelFormat);
  const bytes = frameBytes(size, pixelFormat);
  const fps = source.frameRate.num / source.frameRate.den;
  /** Requests take turns, so that a thousand at once do not start a thousand decoders. */
  let lastRequest: Promise<unknown> = Promise.resolve();

  const exists = (index: number): boolean => index >= 0 && index < finder.length;
  const secondsOf = (index: number): number => finder.timeline.seconds[index] ?? Number.NaN;

  function frameOf(index: number, data = blackFrame(size, pixelFormat)): Frame {
    return { index, seconds: secondsOf(index), data, shape: [...shape] };
  }

  function noFrame(index: number): HushcutError {
    const { length } = finder;
    const message = `${source.name} has ${length} frames, so there is no frame ${index}.`;
    return new HushcutError('FRAME_OUT_OF_BOUNDS', `${message}\nGive an index from ${-length} to ${length - 1}.`);
  }

  /** Counts negative indices from the end. Those out of bounds are refused, left out, or kept for black frames. */
  function resolve(indices: readonly number[]): number[] {
    if (typeof indices?.[Symbol.iterator] !== 'function') throw invalid('indices', indices, 'an array');
    return [...indices].flatMap((asked) => {
      if (!Number.isInteger(asked)) throw invalid('an index', asked, 'a whole number');
      const index = asked < 0 ? asked + finder.length : Math.abs(asked);
      if (exists(index)) return [index];
      if (outOfBounds === 'error') throw noFrame(asked);
      return outOfBounds === 'black' ? [asked] : [];
    });
  }

  function checkBatchSize(frameCount: number): void {
    const maxBytes = Math.min(settings.maxBatchBytes, constants.MAX_LENGTH);
    if (frameCount * bytes <= maxBytes) return;
    const message = `a batch of ${frameCount} frames takes ${frameCount * bytes} bytes, over the limit of ${maxBytes}.`;
    const step = 'Iterate with for await (const frame of video.frames(indices)), resize, or raise maxBatchBytes.';
    throw new HushcutError('LIMIT_EXCEEDED', `${message}\n${step}`);
  }

  async function gather(asked: readonly number[]): Promise<Batch> {
    const { length } = finder;
    const indices = resolve(asked);
    const data = Buffer.alloc(indices.length * bytes);
    const slots = new Map(indices.map((index) => [index, [] as number[]]));
    for (const [slot, index] of indices.entries()) slots.get(index)?.push(slot);
    for await (const frame of video.frames(asked)) {
      for (const slot of slots.get(frame.index) ?? []) frame.data.copy(data, slot * bytes);
    }
    // With a corrected length, negative indices mean other frames.
    return finder.length === length ? { data, shape: [indices.length, ...shape], indices } : gather(asked);
  }

  const video: Video = {
    ...size,
    fps,
    info: source.stream,
    get length() {
      return finder.length;
    },
    get shape() {
      return [finder.length, ...shape];
    },
    timestamps: (indices) => (indices ? resolve(indices).map(secondsOf) : [...finder.timeline.seconds]),
    indexAt(seconds) {
      if (typeof seconds !== 'number' || Number.isNaN(seconds)) throw invalid('a time', seconds, 'a number of seconds');
      // A container that stores milliseconds may have rounded a frame's time up.
      const slackSeconds = source.stream.timeBase?.den === 1000 ? 0.0005 : 1e-6;
      const index = lastPassing(finder.timeline.seconds, (start) => start <= seconds + slackSeconds);
      return Math.max(0, index);
    },
    async get(index) {
      const { data, indices } = await video.getBatch([index]);
      if (indices[0] === undefined) throw noFrame(index);
      return frameOf(indices[0], data);
    },
    async getAt(seconds) {
      const index = video.indexAt(seconds);
      const endSeconds = Math.max(secondsOf(finder.length - 1) + 1 / fps, source.format.durationSeconds ?? 0);
      if (seconds >= Math.min(0, secondsOf(0)) && seconds <= endSeconds) return video.get(index);
      if (outOfBounds === 'black') return frameOf(seconds < 0 ? -finder.length - 1 : finder.length);
      const message = `${source.name} has no frame at ${seconds} s.\nGive a time from 0 to ${endSeconds.toFixed(3)}.`;
      throw new HushcutError('FRAME_OUT_OF_BOUNDS', message);
    },
    async getBatch(indices) {
      checkBatchSize(resolve(indices).length);
      const asked = [...indices];
      const request = lastRequest.then(() => gather(asked));
      // Without the batch, which would stay in memory.
      lastRequest = Promise.allSettled([request]).then(() => {});
      return request;
    },
    async slice(start = 0, end = finder.length, step = 1) {
      checkWhole('step', step, 1);
      const [from = 0, to = 0] = [start, end].map((bound) => {
        if (!Number.isInteger(bound) && Math.abs(bound) !== Infinity)
          throw invalid('an index', bound, 'a whole number');
        return bound < 0 ? Math.max(0, bound + finder.length) : Math.min(bound, finder.length);
      });
      return video.getBatch(Array.from({ length: Math.ceil((to - from) / step) }, (_, count) => from + count * step));
    },
    async *frames(indices) {
      runner.signal.throwIfAborted();
      const wanted = indices && rising(resolve(indices));
      const existing = wanted?.filter(exists);
      for (const index of wanted?.filter((index) => index < 0) ?? []) yield frameOf(index);
      for await (const [index, data] of finder.find(existing)) yield frameOf(index, data);
      for (const index of resolve(wanted?.filter((index) => index >= finder.length) ?? [])) yield frameOf(index);
    },
    [Symbol.asyncIterator]: () => video.frames()[Symbol.asyncIterator](),
    async countFrames() {
      runner.signal.throwIfAborted();
      await finder.count();
      return finder.length;
    },
    async close() {
      await runner.close();
      await lastRequest;
    },
  };
  return video;
}
