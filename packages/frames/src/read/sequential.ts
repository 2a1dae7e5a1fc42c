import { Transform } from 'node:stream';
import { sequentialArgs } from '../args.js';
import { frameBytes } from '../picture.js';
import type { Decoded, Reading } from '../runner.js';

/** Leaves room on Windows, whose command lines hold 32,767 characters. */
const MAX_EXPRESSION_LENGTH = 24_000;

interface Progression {
  readonly first: number;
  last: number;
  step: number;
}

function progressionsOf(indices: readonly number[]): Progression[] {
  const found: Progression[] = [];
  for (const index of indices) {
    const open = found.at(-1);
    if (open && (open.first === open.last || index - open.last === open.step)) {
      open.step = index - open.last;
      open.last = index;
    } else {
      found.push({ first: index, last: index, step: 1 });
    }
  }
  return found;
}

/** A binary search, since ffmpeg evaluates it for every frame and limits its depth. */
function search(progressions: readonly Progression[]): string {
  const half = progressions.length >> 1;
  const { first, last, step } = progressions[half] as Progression;
  if (half > 0) return `if(lt(n,${first}),${search(progressions.slice(0, half))},${search(progressions.slice(half))})`;
  return `between(n,${first},${last})*not(mod(n-${first},${step}))`;
}

/** Filters that end the stream after the last of these rising indices, and the frames they pass: these, or more. */
function selectionOf(indices: readonly number[]): { filters: string[]; passed: readonly number[] } {
  const [first = 0] = indices;
  const last = indices.at(-1) ?? 0;
  const expression = search(progressionsOf(indices));
  if (expression.length > MAX_EXPRESSION_LENGTH) {
    return selectionOf(Array.from({ length: last - first + 1 }, (_, offset) => first + offset));
  }
  return { filters: [`trim=end_frame=${last + 1}`, `select='${expression}'`], passed: indices };
}

/** Takes bytes; emits a Buffer for each whole frame, copying every byte once. */
function frameSplitter(byteCount: number): Transform {
  let frame: Buffer | undefined;
  let filledBytes = 0;
  return new Transform({
    readableObjectMode: true,
    readableHighWaterMark: 2,
    writableHighWaterMark: 2 ** 20,
    transform(chunk: Buffer, _encoding, done) {
      for (let at = 0; at < chunk.length; ) {
        // Not from the shared pool, so that a frame's ArrayBuffer holds that frame alone.
        frame ??= Buffer.allocUnsafeSlow(byteCount);
        const copiedBytes = chunk.copy(frame, filledBytes, at);
        at += copiedBytes;
        filledBytes = (filledBytes + copiedBytes) % byteCount;
        if (filledBytes > 0) continue;
        this.push(frame);
        frame = undefined;
      }
      done();
    },
  });
}

/**
 * Decodes from the start, and gives the frames at these rising indices, or all. Frames are counted, not timed, so no
 * timestamp can mislead. It ends early if the video does, and numbers any frame too many as `Infinity`.
 */
export async function* decodeInSequence(
  reading: Reading,
  firstSeconds: number,
  indices?: readonly number[],
): AsyncGenerator<Decoded> {
  const { filters: selection = [], passed } = indices ? selectionOf(indices) : {};
  const args = sequentialArgs(reading, selection, firstSeconds);
  const splitter = frameSplitter(frameBytes(reading.size, reading.settings.pixelFormat));
  const wanted = new Set(indices);
  let count = 0;
  for await (const data of reading.runner.stream<Buffer>(args, splitter)) {
    const index = passed ? (passed[count++] ?? Infinity) : count++;
    if (!indices || wanted.has(index) || index === Infinity) yield [index, data];
  }
}
