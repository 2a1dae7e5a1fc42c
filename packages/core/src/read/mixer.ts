import { Transform, type TransformCallback } from 'node:stream';
import type { CutterInput } from '@hushcut/cut';
import { pcmLayout } from '@hushcut/cut/internal';
import { FLOAT_PCM } from '@hushcut/ffmpeg/internal';
import { Sum } from '@hushcut/mix';
import type { AudioStream, NutHeader, Packet } from '@hushcut/nut';
import { fromFloats, toAmplitude, toFloats } from '@hushcut/pcm';

/**
 * Adds up the header's last streams, which are gapless PCM of one rate, layout and length, into floats. Anything else
 * passes as it is.
 */
export class Mixer extends Transform {
  readonly #gains: readonly number[];
  readonly #keepsVoices: boolean;
  readonly #sum: Sum;
  #voices: readonly AudioStream[] = [];
  #firstIndex = 0;
  #sentSamples = 0;

  /** Takes a gain for each voice. The sum takes their place, or follows them. */
  constructor(gainsDb: readonly number[], { keepsVoices = false } = {}) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#gains = gainsDb.map(toAmplitude);
    this.#keepsVoices = keepsVoices;
    this.#sum = new Sum(gainsDb.length);
  }

  override _transform(item: CutterInput, _encoding: BufferEncoding, done: TransformCallback): void {
    const isVoice = item.kind === 'packet' && item.streamIndex >= this.#firstIndex;
    if (item.kind === 'header') this.push(this.#open(item));
    else if (!isVoice || this.#keepsVoices) this.push(item);
    if (isVoice) this.#add(item);
    done();
  }

  get #stream(): AudioStream {
    return { ...(this.#voices[0] as AudioStream), fourcc: FLOAT_PCM };
  }

  get #streamIndex(): number {
    return this.#firstIndex + (this.#keepsVoices ? this.#voices.length : 0);
  }

  #open(header: NutHeader): NutHeader {
    this.#firstIndex = header.streams.length - this.#gains.length;
    this.#voices = header.streams.slice(this.#firstIndex) as AudioStream[];
    return { ...header, streams: [...header.streams.slice(0, this.#streamIndex), this.#stream] };
  }

  #add({ streamIndex, data }: Packet): void {
    const voice = streamIndex - this.#firstIndex;
    const samples = toFloats(data, pcmLayout(this.#voices[voice] as AudioStream), this.#gains[voice]);
    const sum = this.#sum.add(voice, samples);
    if (sum.length === 0) return;
    const stream = this.#stream;
    const packet = { kind: 'packet', streamIndex: this.#streamIndex, pts: this.#sentSamples, keyframe: true };
    this.push({ ...packet, data: fromFloats(sum, pcmLayout(stream)) });
    this.#sentSamples += sum.length / stream.channels;
  }
}
