import type { NutHeader, NutItem, Packet, Rational } from '@hushcut/nut';
import { fromFloats, type PcmLayout, Stretcher, toFloats } from '@hushcut/pcm';
import { StepTransform } from '@hushcut/pcm/internal';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';
import { pcmLayout, pcmPacker } from './audio/pcm.js';
import { OUTPUT_ORIGIN_SECONDS, outputTimeBase } from './clock.js';
import { MARK_COUNT } from './video/dissolve.js';
import { type VideoTrack, videoTrackAt } from './video-track.js';

/** Never rounded down, so that no two timestamps become one. */
const pacedTicks = (ticksPerSecond: number, speed: number): number => Math.ceil(ticksPerSecond * speed - 1e-6);

/** The frame rate of video that plays at this speed. */
export function pacedRate(frameRate: Rational, speed: number): Rational {
  const { den } = outputTimeBase(frameRate);
  return speed === 1 ? frameRate : { num: pacedTicks(den, speed), den: (den / frameRate.num) * frameRate.den };
}

interface PacerOptions {
  /** As given to the cutter. */
  readonly videoTracks: readonly VideoTrack[];
  /** To the thousandth. */
  readonly speed: number;
  /** How much later it all is to begin. */
  readonly delaySeconds: number;
}

/** Takes a packet, or none at the end. */
type Lane = (packet?: Packet) => Packet[];

/**
 * Plays a cutter's output at another speed, and later. Video keeps its packets and gets a faster time base, and PCM is
 * stretched. Both are counted from the start, so rounding never adds up.
 */
export class Pacer extends StepTransform<NutItem, NutItem> {
  readonly #options: PacerOptions;
  readonly #lanes: Lane[] = [];

  constructor(options: PacerOptions) {
    super();
    this.#options = options;
  }

  protected step(item: NutItem): NutItem[] {
    return item.kind === 'header' ? [this.#open(item)] : (this.#lanes[item.streamIndex] as Lane)(item);
  }

  protected override finish(): Packet[] {
    return this.#lanes.flatMap((lane) => lane());
  }

  #open(header: NutHeader): NutHeader {
    const { videoTracks, speed } = this.#options;
    const streams = header.streams.map((stream, index) => {
      if (stream.type === 'audio') {
        this.#lanes.push(this.#soundLane(index, pcmLayout(stream)));
        return stream;
      }
      const { num, den } = pacedRate(videoTrackAt(videoTracks, index).frameRate, speed);
      const timeBase = { num: 1, den: pacedTicks(stream.timeBase.den, speed) };
      this.#lanes.push(this.#pictureLane(stream.timeBase.den, timeBase.den));
      return { ...stream, timeBase, metadata: { r_frame_rate: `${num}/${den}` } };
    });
    return { ...header, streams };
  }

  #pictureLane(oldTicks: number, newTicks: number): Lane {
    const { speed, delaySeconds } = this.#options;
    // In flicks, the low bits of a timestamp say what to do with the frame.
    const step = oldTicks === FLICKS_PER_SECOND ? MARK_COUNT : 1;
    const start = step * Math.round(((OUTPUT_ORIGIN_SECONDS + delaySeconds) * newTicks) / step);
    return (packet) => {
      if (!packet) return [];
      const pts = start + Math.round((packet.pts - OUTPUT_ORIGIN_SECONDS * oldTicks) * (newTicks / (oldTicks * speed)));
      // The first lead-in counts from zero.
      return [pts < 0 ? packet : { ...packet, pts }];
    };
  }

  #soundLane(streamIndex: number, layout: PcmLayout): Lane {
    const { speed, delaySeconds } = this.#options;
    const stretcher = speed === 1 ? undefined : new Stretcher(layout, speed);
    const toPacket = pcmPacker(streamIndex, layout, OUTPUT_ORIGIN_SECONDS + delaySeconds);
    return (packet) => {
      if (!stretcher) return packet ? [toPacket(packet.data)] : [];
      const blocks = packet ? stretcher.add(toFloats(packet.data, layout)) : stretcher.finish();
      return blocks.map((block) => toPacket(fromFloats(block, layout)));
    };
  }
}
