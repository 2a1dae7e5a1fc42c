import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { FfmpegError } from '@hushcut/ffmpeg';
import type { Child, ProcessGroup, ProcessOutcome } from '@hushcut/ffmpeg/internal';
import { availableEncoder, decodingArgs, hasFailedToWrite, isLosslessEncoder } from '@hushcut/ffmpeg/internal';
import type { ProgressUpdate } from '@hushcut/progress';
import type { Recording } from '../job/tracks.js';
import { type SettledPlan, type WriterPlan, wantsIndexFirst, writerArgs } from './args.js';
import { findSoundRates } from './audio-bit-rates.js';
import { audioEncoderOf, defaultAudioEncoder, setsAudioRate } from './audio-encoder.js';
import type { ParallelTrack } from './parallel-encoder.js';
import { planParallelTracks } from './parallel-plan.js';
import { restore } from './restore.js';
import { planSideData, type SideData } from './side-data.js';
import { type Destination, explainOutputError, outputClosed } from './stream-output.js';
import { defaultVideoEncoder, needsConstantRate } from './video-encoder.js';

export interface OutputPlan extends WriterPlan, Pick<Destination, 'outputName' | 'stream'> {}

/** The ffmpeg that takes the cut NUT stream, and encodes and muxes it. */
export class Writer {
  readonly #recording: Recording;
  readonly #plan: OutputPlan & SettledPlan;
  #written: ProgressUpdate | undefined;
  #ended: Promise<[ProcessOutcome, unknown]> | undefined;

  private constructor(recording: Recording, plan: OutputPlan & SettledPlan) {
    this.#recording = recording;
    this.#plan = plan;
  }

  static async prepare(recording: Recording, plan: OutputPlan): Promise<Writer> {
    const sideData: SideData[] = [];
    for (const index of plan.video.keys()) sideData.push(await planSideData(recording, plan, index));
    const { video, container, encoderArgs, copiesVideo, copiedAudio } = plan;
    const audio = plan.audio.filter((track) => !copiedAudio?.includes(track));
    const defaults = new Set([
      ...(copiesVideo || encoderArgs.videoEncoder ? [] : video.map((stream) => defaultVideoEncoder(stream, plan))),
      ...(encoderArgs.audioEncoder ? [] : audio.map((track) => defaultAudioEncoder(track, container))),
    ]);
    for (const wanted of defaults) {
      const used = availableEncoder(wanted, container, recording.dialect);
      const text = `this ffmpeg lacks the encoder ${wanted}, so ${used} is used.`;
      if (used !== wanted) recording.onMessage?.({ level: 'warning', text });
    }
    const rated = audio.filter((track) => !isLosslessEncoder(audioEncoderOf(track, plan)));
    const soundRates = await findSoundRates(recording, setsAudioRate(encoderArgs) ? [] : rated);
    return new Writer(recording, {
      ...plan,
      soundRates,
      parallelTracks: planParallelTracks(plan, recording.dialect, soundRates),
      sideData,
      isIndexFirst: await wantsIndexFirst(recording, container),
    });
  }

  /** The tracks that it must be given encoded. */
  get parallelTracks(): readonly ParallelTrack[] {
    return this.#plan.parallelTracks;
  }

  get writtenSeconds(): number {
    return this.#written?.outTimeSeconds ?? 0;
  }

  get #encodedFrames(): number | undefined {
    const { video, copiesVideo, encoderArgs } = this.#plan;
    if (!video[0] || video.length > 1 || copiesVideo || encoderArgs.videoFilter) return undefined;
    return needsConstantRate(video[0], this.#plan, this.#recording.dialect) ? undefined : this.#written?.frame;
  }

  /** Starts ffmpeg, and returns its input. `onLine` gets its log. */
  start(processes: ProcessGroup, onLine?: (line: string) => void): Writable {
    const plan = this.#plan;
    // Our own stdout is handed to ffmpeg, so that raw frames do not pass through Node.
    const relay = plan.stream === process.stdout ? undefined : plan.stream;
    const decoding = plan.copiesVideo ? [] : decodingArgs(this.#recording.hwaccel, plan.threads);
    const child = processes.start([...decoding, ...writerArgs(plan, this.#recording.dialect)], {
      role: `writing ${plan.outputName}`,
      stdin: 'pipe',
      stdout: plan.stream && (relay ? 'pipe' : 'inherit'),
      inputs: plan.extras.inputs,
      hasFailed: hasFailedToWrite,
      onLine,
      onProgress: (update) => {
        this.#written = update;
      },
    });
    this.#ended = Promise.all([child.ended, relay && relayOutput(child, relay, processes)]);
    return child.stdin;
  }

  /**
   * Resolves once ffmpeg has exited and its output has been passed on: to how many frames it encoded, if it succeeded
   * and that should be one for each that it was given to show.
   */
  async ended(): Promise<number | undefined> {
    const [outcome] = (await this.#ended) ?? [];
    return outcome?.exitCode === 0 ? this.#encodedFrames : undefined;
  }

  /** Awaits the pass, and completes the file that it leaves. */
  async finish(pass: Promise<void>): Promise<void> {
    const { path, stream } = this.#plan;
    await pass.catch((error: unknown) => {
      const lostItsReader =
        error instanceof FfmpegError &&
        (error.signal === 'SIGPIPE' || error.lastLines.some((line) => /Broken pipe|Connection reset/.test(line)));
      throw stream && lostItsReader ? outputClosed(error) : error;
    });
    if (path) await restore(path, this.#plan, this.#recording);
  }
}

function relayOutput({ stdout }: Child, relay: Writable, processes: ProcessGroup): Promise<void> {
  // Heard before the pipeline hears it, and breaks the writer's pipe in turn.
  relay.once('error', (error) => processes.fail(explainOutputError(error)));
  relay.once('close', () => relay.writableEnded || processes.fail(outputClosed(undefined)));
  if (relay.destroyed) processes.fail(explainOutputError(relay.errored));
  return pipeline(stdout, relay, { signal: processes.signal });
}
