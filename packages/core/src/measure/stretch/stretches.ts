import type { PcmLayout } from '@hushcut/pcm';

/** A part of a track, whose meter first hears some of the sound before it. */
export interface Stretch extends PcmLayout {
  readonly channelLayout?: string | undefined;
  /** Of the first sample that the meter gets, on the track's clock. */
  readonly firstSample: number;
  readonly warmUpSamples: number;
}

/** Its results do not depend on how the PCM is split, and say nothing of the warm-up. */
interface StretchMeter<Result> {
  add(data: Uint8Array): Result[];
  finish(): Result[];
}

/** What can be measured in stretches. */
export interface Method<Result> {
  readonly name: string;
  lengthsAt(sampleRate: number): { stretchSamples: number; warmUpSamples: number };
  open(stretch: Stretch): StretchMeter<Result>;
}

export interface Workers {
  /** How many stretches of a track may be under way. */
  readonly count: number;
  /** It never rejects: a failure ends the pass. */
  measure<Result>(method: Method<Result>, stretch: Stretch, pcm: Uint8Array): Promise<Result[]>;
}

/**
 * Measures a track in stretches with fixed boundaries. Workers get each when it is whole. Without them it is measured
 * as it comes, with the same results.
 */
export class Stretches<Result> {
  /** In order. The caller may take them out. */
  readonly results: Result[] = [];
  readonly #method: Method<Result>;
  readonly #format: Omit<Stretch, 'firstSample' | 'warmUpSamples'>;
  readonly #workers: Workers | undefined;
  readonly #lengths: ReturnType<Method<Result>['lengthsAt']>;
  /** That of the current stretch, and that of the next once it is warming up. */
  readonly #meters: StretchMeter<Result>[];
  readonly #underWay: Promise<unknown>[] = [];
  /** Used again, so that no thread has them to collect. */
  readonly #spareBuffers: SharedArrayBuffer[] = [];
  #index = 0;
  #sample = 0;

  constructor(method: Method<Result>, format: Omit<Stretch, 'firstSample' | 'warmUpSamples'>, workers?: Workers) {
    this.#method = method;
    this.#format = format;
    this.#workers = workers?.count ? workers : undefined;
    this.#lengths = method.lengthsAt(format.sampleRate);
    this.#meters = [this.#open(0)];
  }

  /** Takes whole samples of every channel. It waits while the workers are behind. */
  async add(data: Uint8Array): Promise<void> {
    const { blockBytes } = this.#format;
    const { stretchSamples, warmUpSamples } = this.#lengths;
    for (let at = 0; at < data.length; ) {
      const endSample = (this.#index + 1) * stretchSamples;
      if (this.#sample === endSample) {
        this.#close();
        if (this.#underWay.length > (this.#workers?.count ?? 0)) await this.#underWay.shift();
        continue;
      }
      if (this.#sample === endSample - warmUpSamples) this.#meters.push(this.#open(warmUpSamples));
      const untilSample = this.#meters.length > 1 ? endSample : endSample - warmUpSamples;
      const part = data.subarray(at, at + (untilSample - this.#sample) * blockBytes);
      for (const meter of this.#meters) this.results.push(...meter.add(part));
      this.#sample += part.length / blockBytes;
      at += part.length;
    }
  }

  /** Without workers, the results are whole as soon as it is called. */
  async finish(): Promise<void> {
    this.#meters.splice(1);
    this.#close();
    await this.#underWay.at(-1);
  }

  #open(warmUpSamples: number): StretchMeter<Result> {
    const stretch = { ...this.#format, firstSample: this.#sample, warmUpSamples };
    const workers = this.#workers;
    if (!workers) return this.#method.open(stretch);
    const mostSamples = this.#lengths.warmUpSamples + this.#lengths.stretchSamples;
    const pcm = new Uint8Array(this.#spareBuffers.pop() ?? new SharedArrayBuffer(mostSamples * stretch.blockBytes));
    let length = 0;
    return {
      add(data) {
        pcm.set(data, length);
        length += data.length;
        return [];
      },
      finish: () => {
        const measured = workers.measure(this.#method, stretch, pcm.subarray(0, length));
        void measured.then(() => this.#spareBuffers.push(pcm.buffer));
        this.#underWay.push(Promise.all([measured, this.#underWay.at(-1)]).then(([own]) => this.results.push(...own)));
        return [];
      },
    };
  }

  #close(): void {
    this.results.push(...(this.#meters.shift()?.finish() ?? []));
    this.#index++;
  }
}
