import { Transform, type TransformCallback } from 'node:stream';
import { checkFormat, type PcmFormat, type PcmLayout, toFloats, WholeSamples } from '@hushcut/pcm';
import { concat } from '@hushcut/pcm/internal';
import { BlockMeter } from './block-meter.js';
import { keptMoments, UNCUT } from './gain.js';
import { integratedLufs } from './gate.js';
import { REACH, truePeak } from './true-peak.js';

/** Of each channel, at a time: a whole recording in floats would take several times its bytes. */
const PART_SAMPLES = 4096;

/** The sound to measure. */
export interface LoudnessFormat extends PcmFormat {
  /** By ffmpeg's name, such as `5.1(side)`. Surrounds count for more, and the LFE not at all. Default: ffmpeg's own. */
  readonly channelLayout?: string | undefined;
}

/** How loud a whole recording is, by EBU R 128. */
export interface Loudness {
  /** NaN if it is shorter than 0.4 s, or never above -70 LUFS. */
  readonly integratedLufs: number;
  /** In dBTP; -Infinity for digital silence. */
  readonly truePeakDb: number;
}

export function* partsOf(data: Uint8Array, { blockBytes }: PcmLayout): Generator<Uint8Array> {
  const partBytes = PART_SAMPLES * blockBytes;
  for (let at = 0; at < data.length; at += partBytes) yield data.subarray(at, at + partBytes);
}

/** Measures PCM. It keeps 0.54 MB for each hour. */
export class LoudnessMeter {
  readonly #layout: PcmLayout;
  readonly #whole: WholeSamples;
  readonly #blocks: BlockMeter;
  /** The samples whose peak is not known yet, after as many before them. */
  #tail: Float32Array;
  #peak = 0;

  constructor(format: LoudnessFormat) {
    this.#layout = checkFormat(format);
    this.#whole = new WholeSamples(format);
    this.#blocks = new BlockMeter(this.#layout, format.channelLayout);
    this.#tail = new Float32Array(2 * REACH * format.channels);
  }

  /** Takes the next bytes, split anywhere. */
  add(data: Uint8Array): void {
    for (const part of partsOf(this.#whole.add(data), this.#layout)) {
      this.#blocks.add(part);
      this.#findPeak(toFloats(part, this.#layout));
    }
  }

  /** Ends the input. */
  finish(): Loudness {
    this.#findPeak(new Float32Array(this.#tail.length));
    const moments = keptMoments(this.#blocks.finish(), UNCUT);
    return { integratedLufs: integratedLufs(moments), truePeakDb: 20 * Math.log10(this.#peak) };
  }

  #findPeak(samples: Float32Array): void {
    const { channels } = this.#layout;
    const held = concat(Float32Array, [this.#tail, samples]);
    this.#peak = truePeak(held, REACH * channels, held.length - REACH * channels, channels, this.#peak);
    this.#tail = held.subarray(samples.length);
  }
}

/** A Transform that passes PCM on as it is, and measures it. */
export class LoudnessStream extends Transform {
  /** Known once the input has ended. */
  loudness: Loudness | undefined;
  readonly #meter: LoudnessMeter;

  constructor(format: LoudnessFormat) {
    super();
    this.#meter = new LoudnessMeter(format);
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#meter.add(chunk);
    done(null, chunk);
  }

  override _flush(done: TransformCallback): void {
    this.loudness = this.#meter.finish();
    done();
  }
}

/** Measures a whole recording of PCM. */
export function measureLoudness(data: Uint8Array, format: LoudnessFormat): Loudness {
  const meter = new LoudnessMeter(format);
  meter.add(data);
  return meter.finish();
}
