import { pcmLayout } from '@hushcut/cut/internal';
import type { AudioStream, NutItem, Packet } from '@hushcut/nut';
import { FLICKS_PER_SECOND, toSeconds } from '@hushcut/timeline';

/** No voice is read further ahead of another than this and a packet. */
const STEP_SECONDS = 0.25;

/** One track of gapless PCM, from a reader of its own. After its end, it is silence. */
class Voice {
  sampleCount = 0;
  hasEnded = false;
  readonly #items: AsyncIterator<NutItem>;
  readonly #streamIndex: number;
  readonly #blockBytes: number;
  readonly #silence: Buffer;

  constructor(items: AsyncIterator<NutItem>, stream: AudioStream, streamIndex: number) {
    this.#items = items;
    this.#streamIndex = streamIndex;
    this.#blockBytes = pcmLayout(stream).blockBytes;
    this.#silence = Buffer.alloc(Math.ceil(STEP_SECONDS * stream.sampleRate) * this.#blockBytes);
  }

  async read(untilSample: number): Promise<Packet[]> {
    const packets: Packet[] = [];
    while (!this.hasEnded && this.sampleCount < untilSample) {
      // Its own reader judges whatever broke it off.
      const next = await this.#items.next().catch(() => undefined);
      if (!next || next.done) this.hasEnded = true;
      else packets.push(this.#packetOf((next.value as Packet).data));
    }
    return packets;
  }

  *pad(untilSample: number): Generator<Packet> {
    while (this.sampleCount < untilSample) {
      yield this.#packetOf(this.#silence.subarray(0, (untilSample - this.sampleCount) * this.#blockBytes));
    }
  }

  #packetOf(data: Buffer): Packet {
    const pts = this.sampleCount;
    this.sampleCount += data.length / this.#blockBytes;
    return { kind: 'packet', streamIndex: this.#streamIndex, pts, keyframe: true, data };
  }
}

/** Makes one stream of a picture's packets and of voices from elsewhere, which all come out equally long. */
export class Gatherer {
  readonly #sources: readonly AsyncIterable<NutItem>[];
  readonly #pictureEndFlicks: () => number;
  readonly #voices: Voice[] = [];
  #sampleRate = 1;
  #reachedSample = 0;

  /** Each source has one track of aligned PCM, and all have one sample rate. */
  constructor(sources: readonly AsyncIterable<NutItem>[], pictureEndFlicks: () => number) {
    this.#sources = sources;
    this.#pictureEndFlicks = pictureEndFlicks;
  }

  get endFlicks(): number {
    return Math.round(this.#longestSamples * (FLICKS_PER_SECOND / this.#sampleRate));
  }

  /** Takes an aligner's output, whose own sound it drops. */
  async *gather(picture: AsyncIterable<NutItem>): AsyncGenerator<NutItem> {
    let videoCount = 0;
    for await (const item of picture) {
      if (item.kind === 'header') {
        const video = item.streams.filter(({ type }) => type === 'video');
        videoCount = video.length;
        yield { ...item, streams: [...video, ...(await this.#open(videoCount))] };
      } else if (item.streamIndex < videoCount) {
        const sample = this.#toSample(item.pts);
        while (this.#reachedSample < sample) yield* await this.#step(sample);
        yield item;
      }
    }
    while (this.#voices.some(({ hasEnded }) => !hasEnded)) yield* await this.#step(Infinity);
    const endSample = Math.max(this.#longestSamples, this.#toSample(this.#pictureEndFlicks()));
    while (this.#reachedSample < endSample) yield* await this.#step(endSample);
  }

  get #longestSamples(): number {
    return Math.max(0, ...this.#voices.map(({ sampleCount }) => sampleCount));
  }

  #toSample(flicks: number): number {
    return Math.round(toSeconds(flicks) * this.#sampleRate);
  }

  async #open(firstIndex: number): Promise<AudioStream[]> {
    const streams: AudioStream[] = [];
    for (const source of this.#sources) {
      const items = source[Symbol.asyncIterator]();
      const { value: header } = await items.next();
      const stream: AudioStream = header.streams[0];
      this.#voices.push(new Voice(items, stream, firstIndex + streams.length));
      this.#sampleRate = stream.sampleRate;
      streams.push(stream);
    }
    return streams;
  }

  /** Goes one step towards a sample that the recording is known to reach, or with `Infinity`, towards the voices' end. */
  async #step(knownSample: number): Promise<Packet[]> {
    const wanted = Math.min(knownSample, this.#reachedSample + Math.ceil(STEP_SECONDS * this.#sampleRate));
    const packets: Packet[] = [];
    for (const voice of this.#voices) packets.push(...(await voice.read(wanted)));
    this.#reachedSample = knownSample === Infinity ? Math.min(wanted, this.#longestSamples) : wanted;
    return [...packets, ...this.#voices.flatMap((voice) => [...voice.pad(this.#reachedSample)])];
  }
}
