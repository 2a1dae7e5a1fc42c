import type { Writable } from 'node:stream';
import type { DetectResult } from '@hushcut/decide/internal';
import { type Container, outputContainer, outputPath, RAW_NUT } from '@hushcut/ffmpeg/internal';
import { OutputFile } from '../files/output-file.js';
import type { Job } from '../job/job.js';
import type { RemoveOptions } from '../job/options.js';
import { StreamOutput } from './stream-output.js';

/** Where a job's output goes, and how its reader learns whether it is whole. */
export interface Destination {
  readonly container: Container;
  /** For messages. */
  readonly outputName: string;
  /** The writer gets one of these two. */
  readonly path?: string;
  readonly stream?: Writable;
  /** Ends a stream whose pass has reached its end. */
  end?(isDamaged: boolean): Promise<void>;
  /** Takes back what has been written, as far as that can be done. Does nothing to a completed output. */
  discard(error: unknown): Promise<void>;
}

function toStream({ output, signal }: Omit<RemoveOptions, 'input'>, container: Container): Destination {
  // The process's own streams are never ended.
  const own = [process.stdout, process.stderr].find((stream) => stream === output);
  const relay = own ? undefined : new StreamOutput(output as Writable | WritableStream<Uint8Array>);
  // Raw NUT goes to another ffmpeg, which has no status to send, and has a use for what a damaged input gave.
  const isRaw = container === RAW_NUT;
  relay?.once('pipe', () => {
    relay.hasBegun ||= isRaw;
  });
  return {
    container,
    outputName: 'the output',
    stream: own ?? relay,
    async end(isDamaged) {
      if (isRaw || !isDamaged) await relay?.commit(signal);
    },
    discard: async (error) => relay?.abandon(error),
  };
}

/** All that a job writes: its recordings and their sidecars. */
export interface Outputs {
  readonly destinations: readonly Destination[];
  /** Gives the files their names, all or none. Resolves to the name of the first recording, if there is one. */
  commit(result: DetectResult, isDamaged: boolean): Promise<string | undefined>;
  discard(error: unknown): Promise<void>;
}

/** Checks now, before any work, that each output can be written and would replace neither a recording nor another. */
export async function openOutputs({ outputs, options }: Job, recordings: readonly string[]): Promise<Outputs> {
  const { sidecars = [], documents = [], overwrite, damagedOutput, signal } = options;
  const inputs = [...recordings, ...documents];
  const files: OutputFile[] = [];
  async function reserve(name: string): Promise<OutputFile> {
    const file = await OutputFile.reserve(name, { overwrite, inputs }, files);
    files.push(file);
    return file;
  }

  const destinations: Destination[] = [];
  for (const output of outputs) {
    const container = outputContainer({ ...options, output });
    const name = outputPath(output);
    const file = name === undefined ? undefined : await reserve(name);
    destinations.push(
      file
        ? { container, outputName: file.name, path: file.partialPath, discard: () => file.discard() }
        : toStream({ output, signal }, container),
    );
  }
  const [recording] = files;
  const writers: ((result: DetectResult) => Promise<void>)[] = [];
  for (const { path, content } of sidecars) {
    const file = await reserve(path);
    writers.push(async (result) => file.write(await content(result)));
  }

  return {
    destinations,
    async commit(result, isDamaged) {
      if (isDamaged && damagedOutput && recording) {
        await recording.commitAs(damagedOutput, inputs);
        return damagedOutput;
      }
      for (const write of writers) await write(result);
      signal?.throwIfAborted();
      for (const destination of destinations) await destination.end?.(isDamaged);
      // The recording is last, as whoever finds it takes the job for done.
      await OutputFile.commitAll(files.toReversed());
      return destinations[0]?.outputName;
    },
    async discard(error) {
      for (const each of [...destinations, ...files]) await each.discard(error);
    },
  };
}
