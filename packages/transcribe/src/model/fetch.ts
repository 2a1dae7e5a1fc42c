import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HushcutError, refuse } from '@hushcut/error';
import { MODEL_NAMES } from '@hushcut/words/internal';
import envPaths from 'env-paths';
import { lock } from 'proper-lockfile';
import { fromWebStream } from 'strtok3/core';
import { loadEngine } from '../engine.js';
import { toGgml } from './ggml.js';

/** The smallest that is mostly right, and faster than speech on two cores. */
const DEFAULT_MODEL = 'small';
const ALIASES: Readonly<Record<string, string>> = { large: 'large-v3', turbo: 'large-v3-turbo' };
const WEIGHTS = 'model.safetensors';
const LOCK_RETRY_MS = 500;

export interface Download {
  readonly model: string;
  readonly receivedBytes: number;
  readonly totalBytes: number;
}

export interface FetchOptions {
  readonly signal?: AbortSignal;
  /** Called at the start of a download, and as it goes. */
  readonly onProgress?: (download: Download) => void;
}

/** A file in Hugging Face's list of a repository. `oid` is Git's hash, and that under `lfs` a SHA-256. */
interface Listed {
  readonly path: string;
  readonly size: number;
  readonly oid: string;
  readonly lfs?: { readonly oid: string };
}

/** OpenAI's own weights, converted as they come. Throws at the end if they are not those that the hub lists. */
async function* download(model: string, { signal, onProgress }: FetchOptions): AsyncGenerator<Uint8Array> {
  const get = async (path: string): Promise<Response> => {
    const response = await fetch(`${process.env.HF_ENDPOINT || 'https://huggingface.co'}/${path}`, { signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return response;
  };
  const repository = `openai/whisper-${model}`;
  const files = (await (await get(`api/models/${repository}/tree/main`)).json()) as Listed[];
  const [weights, vocabulary] = [WEIGHTS, 'vocab.json'].map((name) => files.find(({ path }) => path === name));
  const progress = { model, receivedBytes: 0, totalBytes: weights?.size ?? 0 };
  onProgress?.({ ...progress });
  const ids = Buffer.from(await (await get(`${repository}/resolve/main/vocab.json`)).arrayBuffer());
  const body = fromWebStream((await get(`${repository}/resolve/main/${WEIGHTS}`)).body as ReadableStream<Uint8Array>);
  const hash = createHash('sha256');
  const read = async (count: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(count);
    progress.receivedBytes += await body.readBuffer(bytes);
    hash.update(bytes);
    onProgress?.({ ...progress });
    return bytes;
  };
  try {
    yield* toGgml(read, JSON.parse(`${ids}`));
  } finally {
    await body.abort();
  }
  const idsHash = createHash('sha1').update(`blob ${ids.length}\0`).update(ids).digest('hex');
  if (hash.digest('hex') !== weights?.lfs?.oid || idsHash !== vocabulary?.oid) throw new Error('it arrived damaged');
}

/** Waits while another job downloads. The lock of one that was killed goes stale. */
async function takeTurn(path: string, signal: AbortSignal | undefined): Promise<() => Promise<void>> {
  for (;;) {
    try {
      // A machine that slept loses its lock, and the checksum still decides.
      return await lock(path, { realpath: false, onCompromised: () => {} });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
      await sleep(LOCK_RETRY_MS, undefined, { signal });
    }
  }
}

/** The path of a model, given by name or as a file. One that is named is downloaded at first use. */
export async function fetchModel(wanted = DEFAULT_MODEL, options: FetchOptions = {}): Promise<string> {
  const model = ALIASES[wanted] ?? wanted;
  if (!MODEL_NAMES.test(wanted)) {
    const next = "Choose tiny, base, small, medium, turbo or large, or name one of whisper.cpp's ggml files.";
    return existsSync(wanted) ? resolve(wanted) : refuse(`there is no model ${wanted}.\n${next}`);
  }
  const folder = process.env.HUSHCUT_MODELS || join(envPaths('hushcut', { suffix: '' }).cache, 'models');
  const path = resolve(folder, `ggml-${model}.bin`);
  if (existsSync(path)) return path;
  // Without it, the download would be of no use.
  await loadEngine();
  try {
    await mkdir(folder, { recursive: true });
    const release = await takeTurn(path, options.signal);
    const partial = `${path}.part`;
    try {
      if (existsSync(path)) return path;
      await writeFile(partial, download(model, options), { flush: true });
      await rename(partial, path);
      return path;
    } finally {
      await rm(partial, { force: true });
      await release().catch(() => {});
    }
  } catch (error) {
    options.signal?.throwIfAborted();
    const { message, cause = { message } } = error as Error & { cause?: { message: string } };
    const next = `Try again, or get ggml-${model}.bin from huggingface.co/ggerganov/whisper.cpp and put it at ${path}.`;
    const text = `cannot download the model ${model}: ${cause.message || message}.\n${next}`;
    throw new HushcutError('MODEL_UNAVAILABLE', text, { cause: error });
  }
}
