import { checkFormat, fromFloats, toFloats, WholeSamples } from '@hushcut/pcm';
import { checkRange } from '@hushcut/pcm/internal';
import { BlockMeter } from './block-meter.js';
import { type FoundLevelling, findLevelling, UNCUT } from './gain.js';
import { DEFAULT_CEILING_DB, Limiter } from './limiter.js';
import { type LoudnessFormat, partsOf } from './meter.js';

/** How loud to make a recording. */
export interface LevelOptions extends LoudnessFormat {
  /** From -60 to -5. */
  readonly loudnessLufs: number;
  /** The highest true peak, from -60 to 0 dBTP. Default -1.2. */
  readonly ceilingDb?: number | undefined;
}

/** Brings a whole recording of PCM to a loudness, with one steady gain of at most 50 dB and a limiter. */
export function levelLoudness(data: Uint8Array, options: LevelOptions): FoundLevelling & { data: Buffer } {
  const { loudnessLufs, ceilingDb = DEFAULT_CEILING_DB } = options;
  const layout = checkFormat(options);
  checkRange('loudnessLufs', loudnessLufs, -60, -5);
  const whole = new WholeSamples(layout).add(data);
  const meter = new BlockMeter(layout, options.channelLayout);
  meter.add(whole);
  const found = findLevelling(meter.finish(), UNCUT, { loudnessLufs, ceilingDb });

  const limiter = new Limiter({ ...layout, gainDb: found.gainDb, ceilingDb });
  const levelled = Buffer.alloc(whole.length);
  let offset = 0;
  const write = (blocks: readonly Float32Array[]): void => {
    for (const block of blocks) offset += fromFloats(block, layout).copy(levelled, offset);
  };
  for (const part of partsOf(whole, layout)) write(limiter.add(toFloats(part, layout)));
  write(limiter.finish());
  return { ...found, data: levelled };
}
