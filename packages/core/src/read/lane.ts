import { pcmLayout } from '@hushcut/cut/internal';
import { FLOAT_PCM, S16_PCM } from '@hushcut/ffmpeg/internal';
import { FillGate, RetimedTrack } from '@hushcut/mix';
import type { AudioStream, Packet } from '@hushcut/nut';
import { fromFloats, type PcmLayout, toFloats } from '@hushcut/pcm';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';
import type { Voice } from '../job/tracks.js';

/** No voice is read further ahead of another than this and a packet. */
export const STEP_FLICKS = FLICKS_PER_SECOND / 4;

type Placing = Pick<Voice, 'clock' | 'fill'>;
type Packets = AsyncIterator<{ readonly data: Uint8Array }>;

/** Moves aligned PCM onto a voice's clock. Of one that fills in, it gives only that. */
async function* retimed(packets: Packets, from: PcmLayout, to: PcmLayout, voice: Placing): AsyncGenerator<Buffer> {
  const track = new RetimedTrack(from, voice.clock);
  const gate = voice.fill && new FillGate(from, voice.fill);
  function* asBytes(blocks: readonly Float32Array[]): Generator<Buffer> {
    let last: { readonly samples: Float32Array; readonly data: Buffer } | undefined;
    for (const samples of blocks) {
      // Hours of silence are one block over and over, and so take no memory.
      if (samples !== last?.samples) last = { samples, data: fromFloats(samples, to) };
      yield last.data;
    }
  }
  for (;;) {
    // Its own reader judges whatever broke it off.
    const next = await packets.next().catch(() => undefined);
    if (!next || next.done) return yield* asBytes(track.finish());
    const samples = toFloats(next.value.data, from);
    for (const block of gate?.add(samples) ?? [samples]) yield* asBytes(track.add(block));
  }
}

/** One voice as gapless PCM on the common clock, from a reader of its own. After its end, it is silence. */
export class Lane {
  hasEnded = false;
  readonly stream: AudioStream;
  readonly #pcm: AsyncIterator<Buffer>;
  readonly #streamIndex: number;
  readonly #blockBytes: number;
  readonly #sampleFlicks: number;
  readonly #silence: Buffer;
  #sampleCount = 0;

  /** `source` describes the packets. */
  constructor(voice: Placing, source: AudioStream, packets: Packets, streamIndex: number) {
    this.stream = source.fourcc === S16_PCM && !voice.fill ? source : { ...source, fourcc: FLOAT_PCM };
    this.#pcm = retimed(packets, pcmLayout(source), pcmLayout(this.stream), voice);
    this.#streamIndex = streamIndex;
    this.#blockBytes = pcmLayout(this.stream).blockBytes;
    this.#sampleFlicks = FLICKS_PER_SECOND / source.sampleRate;
    this.#silence = Buffer.alloc(Math.ceil(STEP_FLICKS / this.#sampleFlicks) * this.#blockBytes);
  }

  get endFlicks(): number {
    return Math.round(this.#sampleCount * this.#sampleFlicks);
  }

  async read(untilFlicks: number): Promise<Packet[]> {
    const packets: Packet[] = [];
    while (!this.hasEnded && this.#missing(untilFlicks) > 0) {
      const next = await this.#pcm.next();
      if (next.done) this.hasEnded = true;
      else packets.push(this.#packetOf(next.value));
    }
    return packets;
  }

  *pad(untilFlicks: number): Generator<Packet> {
    while (this.#missing(untilFlicks) > 0) {
      yield this.#packetOf(this.#silence.subarray(0, this.#missing(untilFlicks) * this.#blockBytes));
    }
  }

  #missing(untilFlicks: number): number {
    return Math.round(untilFlicks / this.#sampleFlicks) - this.#sampleCount;
  }

  #packetOf(data: Buffer): Packet {
    const pts = this.#sampleCount;
    this.#sampleCount += data.length / this.#blockBytes;
    return { kind: 'packet', streamIndex: this.#streamIndex, pts, keyframe: true, data };
  }
}
