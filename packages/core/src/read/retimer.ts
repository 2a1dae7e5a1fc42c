import { Transform, type TransformCallback } from 'node:stream';
import { pcmLayout } from '@hushcut/cut/internal';
import { FLOAT_PCM, S16_PCM } from '@hushcut/ffmpeg/internal';
import { FillGate, RetimedTrack } from '@hushcut/mix';
import type { AudioStream, NutItem } from '@hushcut/nut';
import { fromFloats, type PcmLayout, toFloats } from '@hushcut/pcm';
import type { Voice } from '../job/tracks.js';

/** Takes one track of aligned PCM, and moves it onto a voice's clock. Of one that fills in, it passes only that. */
export class Retimer extends Transform {
  readonly #voice: Voice;
  #lane: { from: PcmLayout; to: PcmLayout; track: RetimedTrack; gate: FillGate | undefined } | undefined;
  #pts = 0;

  constructor(voice: Voice) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#voice = voice;
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    if (item.kind === 'header') this.push({ ...item, streams: [this.#open(item.streams[0] as AudioStream)] });
    else if (this.#lane) {
      const { from, gate, track } = this.#lane;
      const samples = toFloats(item.data, from);
      for (const block of gate?.add(samples) ?? [samples]) this.#send(track.add(block));
    }
    done();
  }

  override _flush(done: TransformCallback): void {
    this.#send(this.#lane?.track.finish() ?? []);
    done();
  }

  #open(source: AudioStream): AudioStream {
    const { clock, fill } = this.#voice;
    const output = source.fourcc === S16_PCM && !fill ? source : { ...source, fourcc: FLOAT_PCM };
    const from = pcmLayout(source);
    this.#lane = {
      from,
      to: pcmLayout(output),
      track: new RetimedTrack(from, clock),
      gate: fill && new FillGate(from, fill),
    };
    return output;
  }

  #send(blocks: readonly Float32Array[]): void {
    let last: { readonly samples: Float32Array; readonly data: Buffer } | undefined;
    for (const samples of blocks) {
      const to = this.#lane?.to as PcmLayout;
      // Hours of silence are one block over and over, and so take no memory.
      if (samples !== last?.samples) last = { samples, data: fromFloats(samples, to) };
      this.push({ kind: 'packet', streamIndex: 0, pts: this.#pts, keyframe: true, data: last.data });
      this.#pts += samples.length / to.channels;
    }
  }
}
