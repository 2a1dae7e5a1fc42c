import type { CutterInput } from '@hushcut/cut';
import { pcmLayout, pcmPacker, StepTransform } from '@hushcut/cut/internal';
import { FLOAT_PCM } from '@hushcut/ffmpeg/internal';
import { Sum } from '@hushcut/mix';
import type { AudioStream, NutHeader, Packet } from '@hushcut/nut';
import { fromFloats, type PcmLayout, type PcmProcessor, toAmplitude, toFloats } from '@hushcut/pcm';

export interface Mixing {
  /** One for each of the header's last streams, which are gapless PCM. */
  readonly gainsDb: readonly number[];
  /** Makes what a voice goes through after its gain. Each gives back as many samples as it got, possibly later. */
  readonly chainOf?: (format: PcmLayout, place: number) => readonly PcmProcessor[];
  /** Adds the voices up, which must be of one rate, layout and length. The sum takes their place. */
  readonly isSummed: boolean;
}

interface Voice {
  readonly layout: PcmLayout;
  readonly gain: number;
  readonly chain: readonly PcmProcessor[];
  readonly toPacket: (data: Buffer) => Packet;
}

/** Takes each voice through its gain and its chain, into floats, and may add them up. All else passes as it is. */
export class Mixer extends StepTransform<CutterInput, CutterInput> {
  readonly #mixing: Mixing;
  readonly #sum: Sum | undefined;
  #voices: readonly Voice[] = [];
  #firstIndex = 0;

  constructor(mixing: Mixing) {
    super();
    this.#mixing = mixing;
    this.#sum = mixing.isSummed ? new Sum(mixing.gainsDb.length) : undefined;
  }

  protected step(item: CutterInput): CutterInput[] {
    if (item.kind === 'header') return [this.#open(item)];
    if (item.kind !== 'packet' || item.streamIndex < this.#firstIndex) return [item];
    const place = item.streamIndex - this.#firstIndex;
    const { layout, gain } = this.#voices[place] as Voice;
    return this.#send(place, [toFloats(item.data, layout, gain)], false);
  }

  protected override finish(): Packet[] {
    return this.#voices.flatMap((_, place) => this.#send(place, [], true));
  }

  #open(header: NutHeader): NutHeader {
    const { gainsDb, chainOf, isSummed } = this.#mixing;
    this.#firstIndex = header.streams.length - gainsDb.length;
    const sources = header.streams.slice(this.#firstIndex) as AudioStream[];
    const sent = (isSummed ? sources.slice(0, 1) : sources).map((stream) => ({ ...stream, fourcc: FLOAT_PCM }));
    const packers = sent.map((stream, place) => pcmPacker(this.#firstIndex + place, pcmLayout(stream), 0));
    this.#voices = sources.map((stream, place) => {
      const layout = pcmLayout(stream);
      const toPacket = packers[isSummed ? 0 : place] as Voice['toPacket'];
      return { layout, gain: toAmplitude(gainsDb[place] as number), chain: chainOf?.(layout, place) ?? [], toPacket };
    });
    return { ...header, streams: [...header.streams.slice(0, this.#firstIndex), ...sent] };
  }

  #send(place: number, input: readonly Float32Array[], isLast: boolean): Packet[] {
    const { chain, toPacket } = this.#voices[place] as Voice;
    let blocks = input;
    for (const processor of chain)
      blocks = [...blocks.flatMap((block) => [...processor.add(block)]), ...(isLast ? processor.finish() : [])];
    return blocks.flatMap((block): Packet | [] => {
      const samples = this.#sum?.add(place, block) ?? block;
      return samples.length > 0 ? toPacket(fromFloats(samples, { format: 'f32le' })) : [];
    });
  }
}
