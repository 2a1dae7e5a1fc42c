import { Transform, type TransformCallback } from 'node:stream';
import { pcmLayout } from '@hushcut/cut/internal';
import { DEFAULT_THRESHOLD_DB } from '@hushcut/decide/internal';
import { FLOAT_PCM, S16_PCM } from '@hushcut/ffmpeg/internal';
import type { AudioStream, NutHeader, NutItem, Packet } from '@hushcut/nut';
import { fromFloats, toFloats } from '@hushcut/pcm';
import { type Clock, toFlicks } from '@hushcut/timeline';
import { timeOn } from '@hushcut/timeline/internal';
import { RetimedTrack } from './retimed-track.js';

/** The default threshold, as a mean square. */
const LEAST_SOUND_POWER = 10 ** (DEFAULT_THRESHOLD_DB / 10);

interface Lane {
  readonly source: AudioStream;
  readonly output: AudioStream;
  readonly track: RetimedTrack;
}

/** Follows an aligner whose streams are all PCM, and moves them onto another clock. */
export class Retimer extends Transform {
  /** How much sound came before that clock's start. */
  lostLeadSeconds = 0;
  readonly #clock: Clock;
  #lanes: Lane[] = [];

  constructor(clock: Clock) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#clock = clock;
  }

  get endFlicks(): number {
    return Math.max(0, ...this.#lanes.map(({ track, source }) => toFlicks(track.sampleCount / source.sampleRate)));
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    if (item.kind === 'header') this.push(this.#open(item));
    else this.#add(item);
    done();
  }

  override _flush(done: TransformCallback): void {
    for (const [index, { track }] of this.#lanes.entries()) this.#send(index, track.sampleCount, track.finish());
    done();
  }

  #open(header: NutHeader): NutHeader {
    this.#lanes = (header.streams as readonly AudioStream[]).map((source) => ({
      source,
      output: source.fourcc === S16_PCM ? source : { ...source, fourcc: FLOAT_PCM },
      track: new RetimedTrack(this.#clock, source.sampleRate, source.channels),
    }));
    return { ...header, streams: this.#lanes.map(({ output }) => output) };
  }

  #add({ streamIndex, pts, data }: Packet): void {
    const { source, track } = this.#lanes[streamIndex] as Lane;
    const samples = toFloats(data, pcmLayout(source));
    const leadSeconds = -timeOn(this.#clock, pts / source.sampleRate);
    const lead = samples.subarray(0, Math.max(0, Math.floor(leadSeconds * source.sampleRate)) * source.channels);
    if (lead.reduce((sum, sample) => sum + sample * sample, 0) > LEAST_SOUND_POWER * lead.length) {
      this.lostLeadSeconds += lead.length / source.channels / source.sampleRate;
    }
    this.#send(streamIndex, track.sampleCount, track.add(samples));
  }

  #send(streamIndex: number, startSample: number, blocks: readonly Float32Array[]): void {
    const lane = this.#lanes[streamIndex] as Lane;
    let pts = startSample;
    let last: { readonly samples: Float32Array; readonly data: Buffer } | undefined;
    for (const samples of blocks) {
      // Hours of silence are one block over and over, and so take no memory.
      if (samples !== last?.samples) last = { samples, data: fromFloats(samples, pcmLayout(lane.output)) };
      this.push({ kind: 'packet', streamIndex, pts, keyframe: true, data: last.data });
      pts += samples.length / lane.output.channels;
    }
  }
}
