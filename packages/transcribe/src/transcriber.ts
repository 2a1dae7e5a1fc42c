import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Transform, type TransformCallback } from 'node:stream';
import { type PcmFormat, toFloats, WholeSamples } from '@hushcut/pcm';
import { type Answer, Engine, type Request } from './engine.js';
import { placeWords } from './place.js';
import { PROMPTS, whisperLanguage, wordsOf } from './text.js';
import { SpeechWindows, STEP_SAMPLES, type Step } from './windows.js';

/** Keeps what the engine made of each window, by a key that follows from its sound. */
export interface Cache {
  read(key: string): Promise<string | undefined>;
  write(key: string, text: string): Promise<void>;
}

export interface TranscriberOptions extends PcmFormat {
  /** The path of a ggml file, as `fetchModel` gives it. */
  readonly model: string;
  /** A code such as `de`. Default: it is found for every half minute of speech. */
  readonly language?: string;
  /** Default: one for each core, up to 8. */
  readonly threads?: number;
  readonly cache?: Cache;
}

/** At full scale, so that a quiet recording is heard as a loud one is. */
function toPcm(steps: readonly Step[]): Float32Array {
  const pcm = new Float32Array(steps.length * STEP_SAMPLES);
  for (const [at, { samples }] of steps.entries()) pcm.set(samples, at * STEP_SAMPLES);
  const peak = pcm.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  return pcm.map((sample) => sample / peak);
}

/** Takes raw PCM, split anywhere, and gives each `Word` that is said, about half a minute of speech at a time. */
export class Transcriber extends Transform {
  readonly #options: TranscriberOptions;
  readonly #whole: WholeSamples;
  readonly #windows: SpeechWindows;
  readonly #language: string | undefined;
  readonly #stepsByLanguage = new Map<string, number>();
  #engine: Engine | undefined;

  constructor(options: TranscriberOptions) {
    super({ readableObjectMode: true });
    this.#options = options;
    this.#whole = new WholeSamples(options);
    this.#windows = new SpeechWindows(options);
    this.#language = whisperLanguage(options.language ?? 'auto');
  }

  /** The one that has been spoken most so far. */
  get language(): string | undefined {
    return [...this.#stepsByLanguage].sort(([, a], [, b]) => b - a)[0]?.[0];
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#hear(this.#windows.add(toFloats(this.#whole.add(chunk), this.#options))).then(() => done(), done);
  }

  override _flush(done: TransformCallback): void {
    this.#hear(this.#windows.finish()).then(() => done(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#engine?.close();
    done(error);
  }

  async #hear(windows: Iterable<Step[]>): Promise<void> {
    for (const steps of windows) {
      const pcm = toPcm(steps);
      const prompt = PROMPTS[this.#language ?? this.language ?? 'en'];
      const first = await this.#ask(pcm, { language: this.#language, prompt });
      const { language } = first;
      // After a prompt in another language than it hears, Whisper may translate.
      const answer =
        PROMPTS[language] === prompt ? first : await this.#ask(pcm, { language, prompt: PROMPTS[language] });
      this.#stepsByLanguage.set(language, steps.length + (this.#stepsByLanguage.get(language) ?? 0));
      for (const word of placeWords(wordsOf(answer), steps)) this.push(word);
    }
  }

  async #ask(pcm: Float32Array, request: Request): Promise<Answer> {
    const { model, cache, threads = availableParallelism() } = this.#options;
    const { size, mtimeMs } = statSync(model);
    const key = JSON.stringify([model, size, mtimeMs, request, createHash('sha256').update(pcm).digest('hex')]);
    const known = await cache?.read(key);
    if (known) return JSON.parse(known);
    if (this.destroyed) throw this.errored;
    this.#engine ??= new Engine(model);
    const answer = await this.#engine.ask(pcm, request, threads);
    await cache?.write(key, JSON.stringify(answer));
    return answer;
  }
}
