import { checkFormat, type PcmFormat, type PcmProcessor, PcmTransform } from '@hushcut/pcm';
import { concat, GainRider } from '@hushcut/pcm/internal';
import { Microphone } from './microphone.js';

/** The microphones of one event, at one rate and on one clock. Each is held down while it only hears the others. */
export class BleedHolder {
  readonly #microphones: Microphone[] = [];

  /** Call it for each before any gets sound, and keep them within a few seconds of each other. */
  addMicrophone(format: PcmFormat): PcmProcessor {
    const microphone = new Microphone(checkFormat(format), this.#microphones);
    this.#microphones.push(microphone);
    return new GainRider(microphone);
  }
}

function forChannels({ sampleRate, channels }: PcmFormat): PcmProcessor {
  const holder = new BleedHolder();
  const riders = Array.from({ length: channels }, () => holder.addMicrophone({ sampleRate, channels: 1 }));
  let ready = riders.map(() => new Float32Array(0));
  function weave(run: (rider: PcmProcessor, channel: number) => Iterable<Float32Array>): Float32Array[] {
    const all = riders.map((rider, at) => concat(Float32Array, [ready[at] ?? [], ...run(rider, at)]));
    const count = Math.min(...all.map(({ length }) => length));
    ready = all.map((samples) => samples.subarray(count));
    return [new Float32Array(count * channels).map((_, at) => all[at % channels]?.[Math.floor(at / channels)] ?? 0)];
  }
  return {
    *add(samples) {
      // A second at a time, so that no microphone gets far ahead.
      for (let start = 0; start < samples.length; start += sampleRate * channels) {
        const part = samples.subarray(start, start + sampleRate * channels);
        const one = new Float32Array(part.length / channels);
        yield* weave((rider, channel) => rider.add(one.map((_, at) => part[at * channels + channel] as number)));
      }
    },
    finish: () => weave((rider) => rider.finish()),
  };
}

/** A Transform from PCM with a microphone in each channel to the same samples, with their bleed held down. */
export class BleedStream extends PcmTransform {
  constructor(format: PcmFormat) {
    super(format, forChannels(checkFormat(format)));
  }
}
