import { sequentialArgs } from '../args/commands.js';
import { selectionOf } from '../args/selection.js';
import { frameBytes } from '../picture.js';
import { FrameSplitter } from './frame-splitter.js';
import type { Decoded, Reading } from './reading.js';

/**
 * Decodes from the start, and gives the frames at these rising indices, or all. Frames are counted, not timed, so no
 * timestamp can mislead. It ends early if the video does, and numbers any frame too many as `Infinity`.
 */
export async function* decodeInSequence(
  { source, settings, runner, size }: Reading,
  firstSeconds: number,
  indices?: readonly number[],
): AsyncGenerator<Decoded> {
  const { filters: selection = [], passed } = indices ? selectionOf(indices) : {};
  const args = sequentialArgs(source, settings, { size, selection, firstSeconds });
  let [passedCount, givenCount] = [0, 0];
  for await (const data of runner.stream<Buffer>(args, new FrameSplitter(frameBytes(size, settings.pixelFormat)))) {
    const index = passed ? (passed[passedCount] ?? Infinity) : passedCount;
    passedCount++;
    if (index < (indices?.[givenCount] ?? 0)) continue;
    givenCount++;
    yield [index, data];
  }
}
