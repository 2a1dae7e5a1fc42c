import { pcmLayout } from '@hushcut/cut/internal';
import type { AudioStream, NutItem, Packet } from '@hushcut/nut';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';

/** No voice is read further ahead of another than this and a packet. */
const STEP_FLICKS = FLICKS_PER_SECOND / 4;
/** Of a picture that begins late, this many frames go ahead of the sound, as the writer waits for the first. */
const EARLY_FRAMES = 40;

/** One track of gapless PCM, from a reader of its own. After its end, it is silence. */
class Lane {
  hasEnded = false;
  readonly #items: AsyncIterator<NutItem>;
  readonly #streamIndex: number;
  readonly #blockBytes: number;
  readonly #sampleFlicks: number;
  readonly #silence: Buffer;
  #sampleCount = 0;

  constructor(items: AsyncIterator<NutItem>, stream: AudioStream, streamIndex: number) {
    this.#items = items;
    this.#streamIndex = streamIndex;
    this.#blockBytes = pcmLayout(stream).blockBytes;
    this.#sampleFlicks = FLICKS_PER_SECOND / stream.sampleRate;
    this.#silence = Buffer.alloc(Math.ceil(STEP_FLICKS / this.#sampleFlicks) * this.#blockBytes);
  }

  get endFlicks(): number {
    return Math.round(this.#sampleCount * this.#sampleFlicks);
  }

  async read(untilFlicks: number): Promise<Packet[]> {
    const packets: Packet[] = [];
    while (!this.hasEnded && this.#missing(untilFlicks) > 0) {
      // Its own reader judges whatever broke it off.
      const next = await this.#items.next().catch(() => undefined);
      if (!next || next.done) this.hasEnded = true;
      else packets.push(this.#packetOf((next.value as Packet).data));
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

interface Picture {
  /** When its own zero falls. */
  readonly delayFlicks: number;
  /** How far it has come, by its own clock. */
  endFlicks(): number;
}

/** Makes one stream of a picture's packets and of voices from elsewhere, which all come out equally long. */
export class Gatherer {
  readonly #sources: readonly AsyncIterable<NutItem>[];
  readonly #picture: Picture;
  readonly #lanes: Lane[] = [];
  #reachedFlicks = 0;

  /** Each source has one track of aligned PCM. */
  constructor(sources: readonly AsyncIterable<NutItem>[], picture: Picture) {
    this.#sources = sources;
    this.#picture = picture;
  }

  get endFlicks(): number {
    return Math.max(this.#reachedFlicks, ...this.#lanes.map(({ endFlicks }) => endFlicks));
  }

  /** Takes an aligner's output, which has only video. */
  async *gather(frames: AsyncIterable<NutItem>): AsyncGenerator<NutItem> {
    const { delayFlicks } = this.#picture;
    let earlyCount = delayFlicks > 0 ? EARLY_FRAMES : 0;
    for await (const item of frames) {
      if (item.kind === 'header') {
        yield { ...item, streams: [...item.streams, ...(await this.#open(item.streams.length))] };
        continue;
      }
      const pts = item.pts + delayFlicks;
      if (earlyCount-- <= 0) while (this.#reachedFlicks < pts) yield* await this.#step(pts);
      yield { ...item, pts };
    }
    while (this.#lanes.some(({ hasEnded }) => !hasEnded)) yield* await this.#step(Infinity);
    const endFlicks = Math.max(this.endFlicks, delayFlicks + this.#picture.endFlicks());
    while (this.#reachedFlicks < endFlicks) yield* await this.#step(endFlicks);
  }

  async #open(firstIndex: number): Promise<AudioStream[]> {
    const streams: AudioStream[] = [];
    for (const source of this.#sources) {
      const items = source[Symbol.asyncIterator]();
      const { value: header } = await items.next();
      const stream: AudioStream = header.streams[0];
      this.#lanes.push(new Lane(items, stream, firstIndex + streams.length));
      streams.push(stream);
    }
    return streams;
  }

  /** Goes one step towards a time that the recording is known to reach, or with `Infinity`, towards the voices' end. */
  async #step(knownFlicks: number): Promise<Packet[]> {
    const wantedFlicks = Math.min(knownFlicks, this.#reachedFlicks + STEP_FLICKS);
    const packets: Packet[] = [];
    for (const lane of this.#lanes) packets.push(...(await lane.read(wantedFlicks)));
    this.#reachedFlicks = knownFlicks === Infinity ? Math.min(wantedFlicks, this.endFlicks) : wantedFlicks;
    return [...packets, ...this.#lanes.flatMap((lane) => [...lane.pad(this.#reachedFlicks)])];
  }
}
