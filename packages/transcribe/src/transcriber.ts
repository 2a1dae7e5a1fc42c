import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Transform, type TransformCallback } from 'node:stream';
import { type PcmFormat, toFloats, WholeSamples } from '@hushcut/pcm';
import { type Answer, Engine, type Request } from './engine.js';
import { placeWords } from './place.js';
import { PROMPTS, whisperLanguage, wordsOf } from './text.js';
import { clearestPause, countSpeech, SpeechWindows, STEP_SAMPLES, STEPS_PER_SECOND, type Step } from './windows.js';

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

/** How far off the end of an answer may be, and how much speech after that shows that Whisper stopped early. */
const END_SLACK_STEPS = 60;
const UNANSWERED_STEPS = 120;
/** Whisper gives up on a whole window that it gets stuck in, as on many takes of one line. With this much speech, it is halved. */
const HALVED_STEPS = 800;

/** How many of a window's steps an answer is for. */
function answeredCount({ segments }: Answer, steps: readonly Step[]): number {
  const end = Math.round(((segments.at(-1)?.t1Ms ?? 0) * STEPS_PER_SECOND) / 1000);
  const isWhole = end < 2 * END_SLACK_STEPS || countSpeech(steps.slice(end + END_SLACK_STEPS)) < UNANSWERED_STEPS;
  return isWhole ? steps.length : clearestPause(steps, end - END_SLACK_STEPS, end + END_SLACK_STEPS);
}

/** Takes raw PCM, split anywhere, and gives each `Word` that is said, about half a minute of speech at a time. */
export class Transcriber extends Transform {
  readonly #options: TranscriberOptions;
  readonly #whole: WholeSamples;
  readonly #windows: SpeechWindows;
  readonly #language: string | undefined;
  readonly #wordCounts = new Map<string, number>();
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
    return [...this.#wordCounts].sort(([, a], [, b]) => b - a)[0]?.[0];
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
    for (const rest of windows) {
      while (rest.length > 0) {
        const answer = await this.#answer(toPcm(rest));
        if (answer.segments.length === 0 && countSpeech(rest) >= HALVED_STEPS) {
          const third = Math.round(rest.length / 3);
          await this.#hear([rest.splice(0, clearestPause(rest, third, 2 * third))]);
          continue;
        }
        const steps = rest.splice(0, answeredCount(answer, rest));
        const words = placeWords(wordsOf(answer), steps);
        for (const word of words) this.push(word);
        const { language } = answer;
        if (words.length > 0) this.#wordCounts.set(language, words.length + (this.#wordCounts.get(language) ?? 0));
      }
    }
  }

  async #answer(pcm: Float32Array): Promise<Answer> {
    const prompt = PROMPTS[this.#language ?? this.language ?? 'en'];
    const answer = await this.#ask(pcm, { language: this.#language, prompt });
    const { language } = answer;
    // After a prompt in another language than it hears, Whisper may translate.
    return PROMPTS[language] === prompt ? answer : this.#ask(pcm, { language, prompt: PROMPTS[language] });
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
