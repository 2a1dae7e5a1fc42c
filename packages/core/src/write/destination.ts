import type { DetectResult } from '@hushcut/decide/internal';
import { outputContainer, outputPath } from '@hushcut/ffmpeg/internal';
import { OutputFile } from '../files/output-file.js';
import type { Job } from '../job/job.js';
import { type Destination, toStream } from './stream-output.js';

/** All that a job writes: its recordings and their sidecars. */
export interface Outputs {
  readonly destinations: readonly Destination[];
  /** Gives the files their names, all or none. Resolves to the name of the first recording, if there is one. */
  commit(result: DetectResult, isDamaged: boolean): Promise<string | undefined>;
  discard(error: unknown): Promise<void>;
}

/** Checks now, before any work, that each output can be written and would replace neither a recording nor another. */
export async function openOutputs({ outputs, options }: Job, recordings: readonly string[]): Promise<Outputs> {
  const { sidecars = [], documents = [], overwrite, damagedOutput, signal, intro, outro } = options;
  const inputs = [...recordings, ...documents, ...[intro, outro].filter((path) => path !== undefined)];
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
        : toStream(output, container, signal),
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
