import { HushcutError } from '@hushcut/error';
import type { TranscribeError, TranscribeModel } from 'transcribe-cpp';

/** Whisper gains little from more. */
const MAX_THREADS = 8;

export interface Request {
  /** Found, unless it is given. */
  readonly language?: string;
  readonly prompt?: string;
}

export interface Answer {
  readonly language: string;
  /** Phrases, with rough times in ms. */
  readonly segments: readonly { readonly text: string; readonly t0Ms: number; readonly t1Ms: number }[];
}

/** Jobs that run side by side share a model, and take turns with it. */
const loaded = new Map<string, { readonly model: Promise<TranscribeModel>; userCount: number }>();
let runCount = 0;

/** Whether a thread is in the engine, which notices an abort only after seconds. `process.exit` waits for it. */
export const isEngineBusy = (): boolean => runCount > 0;

/** transcribe.cpp, which runs Whisper on ggml. Rejects where there is no prebuilt one. */
export async function loadEngine(): Promise<typeof import('transcribe-cpp')> {
  try {
    const engine = await import('transcribe-cpp');
    engine.setLogHandler(() => {});
    await engine.initialize();
    return engine;
  } catch (cause) {
    const lack = `there is no speech engine installed for ${process.platform} on ${process.arch}`;
    const next = 'Install hushcut with its optional dependencies, or give a transcript from another recogniser.';
    throw new HushcutError('ENGINE_FAILED', `${lack}.\n${next}`, { cause });
  }
}

function explain(cause: Error, path: string, { language }: Request): Error {
  if (cause instanceof HushcutError) return cause;
  if (cause.name === 'UnsupportedRequest') {
    const message = `the model knows no language "${language}".\nGive a code such as en or de, or leave it out.`;
    return new HushcutError('INVALID_OPTION', message, { cause });
  }
  const next =
    'Check that it is a whole Whisper model. One that hushcut downloaded is fetched again once you delete it.';
  return new HushcutError('ENGINE_FAILED', `cannot run the model ${path} (${cause.message}).\n${next}`, { cause });
}

/** One job's use of a model. */
export class Engine {
  readonly #path: string;
  readonly #shared: NonNullable<ReturnType<typeof loaded.get>>;
  readonly #abort = new AbortController();

  constructor(path: string) {
    this.#path = path;
    this.#shared = loaded.get(path) ?? {
      model: loadEngine().then(({ TranscribeModel }) => TranscribeModel.load(path)),
      userCount: 0,
    };
    this.#shared.userCount++;
    loaded.set(path, this.#shared);
  }

  /** `pcm` is up to 30 s of mono at 16 kHz. */
  async ask(pcm: Float32Array, request: Request, threads: number): Promise<Answer> {
    // Whisper drops an unsure answer only if it also doubts that there is speech. It would otherwise guess, over noise too.
    const family = { kind: 'whisper', initialPrompt: request.prompt, noSpeechThold: 1e-9, seed: 1 } as const;
    const options = { language: request.language, family, timestamps: 'segment', signal: this.#abort.signal } as const;
    runCount++;
    try {
      const session = (await this.#shared.model).createSession({ nThreads: Math.min(threads, MAX_THREADS) });
      const { language, segments } = await session
        .run(pcm, options)
        // It breaks off a loop, and gives what came before.
        .catch((error: TranscribeError) => (/^Output/.test(error.name) && error.partialResult) || Promise.reject(error))
        .finally(() => session.dispose());
      return { language: request.language ?? (language || 'en'), segments };
    } catch (error) {
      throw explain(error as Error, this.#path, request);
    } finally {
      runCount--;
    }
  }

  close(): void {
    this.#abort.abort();
    if (--this.#shared.userCount > 0) return;
    loaded.delete(this.#path);
    void Promise.allSettled([this.#shared.model.then((model) => model.dispose())]);
  }
}
