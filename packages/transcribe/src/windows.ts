import type { PcmFormat } from '@hushcut/pcm';
import { dot } from '@hushcut/pcm/internal';
import { Listener, Resampler } from '@hushcut/voice/internal';

export const RATE = 16_000;
export const STEPS_PER_SECOND = 100;
export const STEP_SAMPLES = RATE / STEPS_PER_SECOND;
/** What the resampler gives at once. */
const BLOCK_SAMPLES = 512;
/** Whisper hears 30 s. A window ends in the clearest pause of its last third. */
const WINDOW_STEPS = { least: 1900, most: 2900 };
/** Speech is a sure chance for so many steps, or a likely one within two seconds of other speech. It gets a margin. */
const SPEECH = { sure: 0.9, likely: 0.5, steps: 10, nearSteps: 200, marginSteps: 50 };

/** 10 ms of mono sound. */
export interface Step {
  /** From the start of the recording. */
  readonly index: number;
  readonly samples: Float32Array;
  /** The chance of speech. */
  probability: number;
}

export const countSpeech = (steps: readonly Step[]): number =>
  steps.filter(({ probability }) => probability >= SPEECH.likely).length;

/** The step in a range with the least speech around it. Nearer steps count for more, which finds a pause's middle. */
export function clearestPause(steps: readonly Step[], from: number, to: number): number {
  const reach = SPEECH.marginSteps;
  const weighed = (sum: number, { probability }: Step, at: number): number =>
    sum + probability * (reach - Math.abs(at - reach));
  const speech = Array.from({ length: to - from }, (_, at) =>
    steps.slice(from + at - reach, from + at + reach).reduce(weighed, 0),
  );
  return from + speech.indexOf(Math.min(...speech));
}

/** Gathers a recording's speech into windows. Whisper makes words up over all else, so that is left out. */
export class SpeechWindows {
  readonly #resampler: Resampler;
  readonly #listener = new Listener({ sampleRate: RATE, channels: 1 });
  /** For each channel, how far it has gone with the sum of those before it. */
  readonly #agreements: number[];
  #mono: number[] = [];
  #stepCount = 0;
  /** Steps that the listener has not judged, and those that wait to be the margin before some speech. */
  readonly #unjudged: Step[] = [];
  readonly #margin: Step[] = [];
  readonly #kept: Step[] = [];
  #speechSteps = 0;
  #keptUntil = -Infinity;

  constructor({ sampleRate, channels }: PcmFormat) {
    this.#resampler = new Resampler(sampleRate, channels);
    this.#agreements = Array(channels).fill(0);
  }

  /** Takes interleaved samples, and gives the windows that they complete. */
  *add(samples: Float32Array): Generator<Step[]> {
    for (let at = 0; at < samples.length; ) {
      at += this.#resampler.fill(samples, at);
      if (this.#resampler.isFull) this.#hearBlock();
      if (this.#kept.length >= WINDOW_STEPS.most)
        yield this.#kept.splice(
          0,
          clearestPause(this.#kept, WINDOW_STEPS.least, WINDOW_STEPS.most - SPEECH.marginSteps),
        );
    }
  }

  *finish(): Generator<Step[]> {
    this.#resampler.pad();
    this.#hearBlock();
    this.#judge(this.#listener.finish());
    if (this.#kept.length > 0) yield this.#kept;
  }

  /** A channel that is wired the wrong way round is turned over, as it would cancel the others. */
  #downmix(): Float32Array {
    const sum = new Float32Array(BLOCK_SAMPLES);
    const own = new Float32Array(BLOCK_SAMPLES);
    for (const [channel, earlier] of this.#agreements.entries()) {
      this.#resampler.read(channel, own);
      const agreement = earlier + dot(sum, own) + dot(own, own) / 2;
      this.#agreements[channel] = agreement;
      for (let at = 0; at < BLOCK_SAMPLES; at++)
        sum[at] = (sum[at] as number) + Math.sign(agreement) * (own[at] as number);
    }
    return sum;
  }

  #hearBlock(): void {
    this.#mono.push(...this.#downmix());
    this.#resampler.advance();
    while (this.#mono.length >= STEP_SAMPLES) {
      const samples = Float32Array.from(this.#mono.splice(0, STEP_SAMPLES));
      this.#unjudged.push({ index: this.#stepCount++, samples, probability: 0 });
      const endSeconds = this.#stepCount / STEPS_PER_SECOND;
      this.#judge(this.#listener.add([{ samples, sampleRate: RATE, channels: 1, endSeconds }]));
    }
  }

  #judge(moments: readonly { readonly probability: number }[]): void {
    for (const { probability } of moments) {
      const step = { ...(this.#unjudged.shift() as Step), probability };
      const least = step.index < this.#keptUntil + SPEECH.nearSteps ? SPEECH.likely : SPEECH.sure;
      this.#speechSteps = probability >= least ? this.#speechSteps + 1 : 0;
      if (this.#speechSteps >= SPEECH.steps) this.#keptUntil = step.index + SPEECH.marginSteps;
      if (this.#margin.push(step) > SPEECH.marginSteps + SPEECH.steps) this.#margin.shift();
      if (step.index <= this.#keptUntil) this.#kept.push(...this.#margin.splice(0));
    }
  }
}
