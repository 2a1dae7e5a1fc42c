import { type AudioStreamInfo, HushcutError } from '@hushcut/ffmpeg';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { AudioStream, NutHeader, NutItem, NutStream, Packet } from '@hushcut/nut';
import { FLICKS_PER_SECOND, type TimeSpan } from '@hushcut/timeline';
import type { PartPlace, SoundSpan } from '../../job/parts.js';
import { type Part, placeIn, type Recording } from '../../job/tracks.js';
import { READER_ORIGIN_SECONDS, type ReadingPlan, sentVideo } from '../packet-source.js';
import { decodeBridge } from './bridge.js';
import { planOfPart, readPart } from './part-reader.js';
import { onGrid, ROUNDING_SECONDS } from './part-spans.js';
import { SoundJoiner } from './sound-joiner.js';

/** A decoder is given this much sound before a boundary to settle, and as much after it is replaced. */
const BRIDGE_SECONDS = 0.4;
/** Sound that runs further past a part's last timestamp is no padding. */
const MAX_OVERRUN_SECONDS = 0.25;

/** The coded packets of a track that a later part continues. */
interface Tail {
  /** The last few. */
  packets: Buffer[];
  /** Those of the part before, until this part's first have come. */
  before?: readonly Buffer[];
}

const shapeOf = (stream: NutStream): string => {
  if (stream.type === 'video') return `${stream.width}x${stream.height}`;
  return stream.type === 'audio' ? `${stream.channels} channels at ${stream.sampleRate} Hz` : stream.type;
};

/** Turns the NUT streams of the parts, one after another, into that of one reader. */
export class PartStitcher {
  readonly #whole: Recording;
  readonly #plan: ReadingPlan;
  readonly #processes: ProcessGroup;
  readonly #videoCount: number;
  readonly #copied: readonly AudioStreamInfo[];
  /** The joined streams, once the first part has shown them. */
  #streams: readonly NutStream[] | undefined;
  /** One for each member of the plan's `audio`. */
  #joiners: readonly SoundJoiner[] = [];
  /** By the track's index. */
  readonly #tails = new Map<number, Tail>();
  readonly #lastFrameSeconds: number[] = [];

  constructor(whole: Recording, plan: ReadingPlan, processes: ProcessGroup) {
    this.#whole = whole;
    this.#plan = plan;
    this.#processes = processes;
    this.#videoCount = sentVideo(plan).length;
    this.#copied = (plan.copiedAudio ?? []).map(({ track }) => track);
  }

  /** Reads a part. Where it continues the part before, or `next` continues it, it must send its sound's packets too. */
  async *stitch(part: Part, next: Part | undefined): AsyncGenerator<NutItem> {
    const { audio } = this.#plan;
    const { tracks } = this.#whole;
    const needsBridge = (track: AudioStreamInfo): boolean =>
      placeIn(audio, track) >= 0 && placeIn(this.#copied, track) < 0 && this.#soundOf(part, track).packetSeconds > 0;
    const bridged = part.place.continues || next?.place.continues ? tracks.audio.filter(needsBridge) : [];
    const plan = planOfPart(part, tracks, this.#plan, bridged);
    const coded = [...this.#copied, ...bridged];
    const firstCoded = this.#videoCount + audio.length;
    let streams: readonly NutStream[] = [];
    if (part.place.gap) yield* this.#fill(part.place.gap);
    for await (const item of readPart(part, plan, this.#processes)) {
      if (item.kind === 'header') {
        streams = item.streams;
        yield* this.#begin(part, item, coded);
        continue;
      }
      const { streamIndex } = item;
      const stream = streams[streamIndex] as NutStream;
      const seconds = (item.pts * stream.timeBase.num) / stream.timeBase.den - READER_ORIGIN_SECONDS;
      if (streamIndex < this.#videoCount) {
        const frame = this.#placeFrame(part, item, seconds);
        if (frame) yield frame;
        continue;
      }
      const track = (audio[streamIndex - this.#videoCount] ?? coded[streamIndex - firstCoded]) as AudioStreamInfo;
      const joinedSeconds = READER_ORIGIN_SECONDS + this.#soundOf(part, track).offsetSeconds + seconds;
      const joiner = this.#joiners[streamIndex - this.#videoCount];
      if (joiner) {
        for (const packet of joiner.add(joinedSeconds, item.data)) yield packet;
        if (joiner.overrunSeconds > MAX_OVERRUN_SECONDS) throw unplaceable(part, 'its timestamps jump');
        continue;
      }
      const { sampleRate } = stream as AudioStream;
      if (this.#copied.includes(track)) yield { ...item, pts: Math.round(joinedSeconds * sampleRate) };
      if (this.#remember(part, track, item.data)) yield* this.#bridge(part, plan, track, stream as AudioStream);
    }
    // A part may be shorter than a bridge.
    for (const [index, track] of coded.entries()) {
      yield* this.#bridge(part, plan, track, streams[firstCoded + index] as AudioStream);
    }
  }

  #soundOf({ shape, place }: Part, track: AudioStreamInfo): PartPlace['sound'][number] & { packetSeconds: number } {
    const number = placeIn(this.#whole.tracks.audio, track);
    const { packetSeconds } = shape.sound[number] as SoundSpan;
    const { offsetSeconds, untilSeconds } = place.sound[number] as PartPlace['sound'][number];
    return { packetSeconds, offsetSeconds, untilSeconds };
  }

  /** A second of every track in turn, so that no later stage has to hold one while it waits for another. */
  *#fill({ start, end }: TimeSpan): Generator<Packet> {
    for (const joiner of this.#joiners) joiner.begin(READER_ORIGIN_SECONDS + end, false);
    for (let seconds = start; seconds < end; seconds++) {
      for (const joiner of this.#joiners) {
        yield* joiner.add(READER_ORIGIN_SECONDS + seconds, Buffer.alloc(joiner.stream.sampleRate * joiner.blockBytes));
      }
    }
  }

  *#begin(part: Part, header: NutHeader, coded: readonly AudioStreamInfo[]): Generator<NutHeader> {
    const { audio } = this.#plan;
    const streams = header.streams.slice(0, this.#videoCount + audio.length + this.#copied.length);
    if (!this.#streams) {
      this.#streams = streams;
      this.#joiners = audio.map((_, index) => {
        return new SoundJoiner(this.#videoCount + index, streams[this.#videoCount + index] as AudioStream);
      });
      const den = (stream: NutStream): number => (stream.type === 'audio' ? stream.sampleRate : FLICKS_PER_SECOND);
      yield { ...header, streams: streams.map((stream) => ({ ...stream, timeBase: { num: 1, den: den(stream) } })) };
    }
    for (const [index, model] of this.#streams.entries()) {
      const [own, first] = [shapeOf(streams[index] as NutStream), shapeOf(model)];
      if (own !== first) throw unplaceable(part, `it turns out to have ${own}, where the first part has ${first}`);
    }
    for (const { index } of coded) {
      const before = part.place.continues ? this.#tails.get(index)?.packets : undefined;
      this.#tails.set(index, { packets: [], before });
    }
    for (const [index, track] of audio.entries()) {
      const untilSeconds = READER_ORIGIN_SECONDS + this.#soundOf(part, track).untilSeconds;
      this.#joiners[index]?.begin(untilSeconds, Boolean(this.#tails.get(track.index)?.before));
    }
  }

  /** Undefined for a decoded frame that would run into another part. */
  #placeFrame({ shape, place }: Part, packet: Packet, statedSeconds: number): Packet | undefined {
    const { startSeconds = 0, isConstantRate, early } = shape.picture ?? {};
    const isEarly = early?.statedSeconds.some((seconds) => Math.abs(seconds - statedSeconds) < ROUNDING_SECONDS);
    const ownSeconds = statedSeconds + (early && isEarly ? early.bySeconds : 0);
    const gridSeconds = this.#whole.parts?.[0]?.shape.picture?.frameSeconds ?? 1;
    const sinceStart = isConstantRate ? onGrid(ownSeconds - startSeconds, gridSeconds) : ownSeconds - startSeconds;
    const seconds = place.offsetSeconds + startSeconds + sinceStart;
    if (this.#plan.videoForm === 'decoded') {
      const lastSeconds = this.#lastFrameSeconds[packet.streamIndex] ?? -Infinity;
      if (seconds < lastSeconds || seconds > place.endSeconds - ROUNDING_SECONDS) return undefined;
      this.#lastFrameSeconds[packet.streamIndex] = seconds;
    }
    return { ...packet, pts: Math.round((READER_ORIGIN_SECONDS + seconds) * FLICKS_PER_SECOND) };
  }

  /** Tells whether a bridge now has all its packets. */
  #remember(part: Part, track: AudioStreamInfo, data: Buffer): boolean {
    const { packets, before } = this.#tails.get(track.index) as Tail;
    const count = Math.max(3, Math.ceil(BRIDGE_SECONDS / this.#soundOf(part, track).packetSeconds));
    if (packets.push(data) > count) packets.shift();
    return before !== undefined && packets.length === count;
  }

  /** `plan` is the part's own. */
  async *#bridge(part: Part, plan: ReadingPlan, track: AudioStreamInfo, stream: AudioStream): AsyncGenerator<Packet> {
    const tail = this.#tails.get(track.index) as Tail;
    const { before } = tail;
    if (!before) return;
    tail.before = undefined;
    const bridge = { stream, before, after: tail.packets, packetSeconds: this.#soundOf(part, track).packetSeconds };
    for (const [index, model] of this.#plan.audio.entries()) {
      if (model.index !== track.index) continue;
      const joiner = this.#joiners[index] as SoundJoiner;
      const pcm = { stream: joiner.stream, filters: plan.audio[index]?.remix?.filters };
      yield* joiner.open(await decodeBridge(bridge, pcm, this.#processes, part.source.name));
    }
  }
}

function unplaceable({ source }: Part, reason: string): HushcutError {
  return new HushcutError('INPUT_UNREADABLE', `cannot join ${source.name}: ${reason}.\nConvert it with ffmpeg first.`);
}
