import type { Writable } from 'node:stream';
import { type Container, outputContainer, outputPath, RAW_NUT } from '@hushcut/ffmpeg/internal';
import { OutputFile } from '../files/output-file.js';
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
  /** For committing several as one. */
  readonly file?: OutputFile;
  /** Completes the output of a pass that reached its end. Resolves to its name. */
  commit(isDamaged: boolean): Promise<string>;
  /** Takes back what has been written, as far as that can be done. Does nothing to a completed output. */
  discard(error: unknown): Promise<void>;
}

function toStream({ output, signal }: Omit<RemoveOptions, 'input'>, container: Container): Destination {
  const outputName = 'the output';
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
    outputName,
    stream: own ?? relay,
    async commit(isDamaged) {
      if (isRaw || !isDamaged) await relay?.commit(signal);
      return outputName;
    },
    discard: async (error) => relay?.abandon(error),
  };
}

export async function openDestination(
  options: Omit<RemoveOptions, 'input'>,
  inputs: readonly string[],
): Promise<Destination> {
  const { output, overwrite, damagedOutput } = options;
  const container = outputContainer(options);
  const name = outputPath(output);
  if (name === undefined) return toStream(options, container);
  const file = await OutputFile.reserve(name, { overwrite, inputs });
  return {
    container,
    outputName: name,
    path: file.partialPath,
    file,
    async commit(isDamaged) {
      const otherName = isDamaged && damagedOutput;
      await (otherName ? file.commitAs(otherName, inputs) : file.commit());
      return otherName || name;
    },
    discard: () => file.discard(),
  };
}
