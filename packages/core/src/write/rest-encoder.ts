import { Transform, type TransformCallback } from 'node:stream';
import type { FrameRun } from '@hushcut/cut';
import { pcmLayout } from '@hushcut/cut/internal';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import type { JobContext, ProcessGroup } from '@hushcut/ffmpeg/internal';
import { audioRateOptions, parseEncoderArgs, streamOptions } from '@hushcut/ffmpeg/internal';
import type { NutItem, Packet } from '@hushcut/nut';
import type { PcmLayout } from '@hushcut/pcm';
import { frameSamples } from '../job/audio-copy.js';
import { type ReadingPlan, streamsOf } from '../read/packet-source.js';
import { PRIMING_SAMPLES } from './audio-encoder.js';
import { type FrameEncoder, startFrameEncoder } from './frame-encoder.js';

interface Encoding extends FrameEncoder {
  /** The first sample that it is given. */
  readonly startSample: number;
}

/**
 * Follows the aligner, for one copied track of a job that cannot start over. Where the track changes its format, this
 * encodes the rest from the PCM, in the format that the track began with.
 */
export class RestEncoder extends Transform {
  readonly #track: AudioStreamInfo;
  readonly #streams: ReturnType<typeof streamsOf>;
  readonly #processes: ProcessGroup;
  readonly #context: JobContext;
  /** The PCM that has been neither copied past nor encoded. */
  readonly #pcm: Packet[] = [];
  #format: PcmLayout = { format: 's16le', sampleRate: 0, channels: 0, blockBytes: 0 };
  /** Where the next frame starts. */
  #nextSample = 0;
  #copiedBytes = 0;
  #copiedSamples = 0;
  #encoding: Encoding | undefined;

  constructor(track: AudioStreamInfo, plan: ReadingPlan, processes: ProcessGroup, context: JobContext) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#track = track;
    this.#streams = streamsOf(plan, track);
    this.#processes = processes;
    this.#context = context;
  }

  override _transform(item: NutItem | FrameRun, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#step(item).then(() => done(), done);
  }

  override _flush(done: TransformCallback): void {
    this.#encoding?.stdin.end();
    Promise.resolve(this.#encoding?.ended).then(() => done(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    // A pass that breaks off at damage still waits for its processes.
    this.#encoding?.stop();
    done(error);
  }

  async #step(item: NutItem | FrameRun): Promise<void> {
    if ('frames' in item && item.streamIndex === this.#streams.frames) {
      this.push({ ...item, isCutShort: false });
      this.#noteCopied(item);
      if (item.isCutShort) this.#encoding = this.#startEncoding();
    } else {
      this.push(item);
      const stream = item.kind === 'header' ? item.streams[this.#streams.pcm] : undefined;
      if (stream?.type === 'audio') this.#format = pcmLayout(stream);
      if (item.kind === 'packet' && item.streamIndex === this.#streams.pcm) this.#pcm.push(item);
    }
    if (this.#encoding) await this.#feed(this.#encoding);
  }

  #noteCopied({ frames }: FrameRun): void {
    for (const { data, samples, startSample } of frames) {
      this.#copiedBytes += data.length;
      this.#copiedSamples += samples;
      this.#nextSample = startSample + samples;
    }
    while ((this.#pcm[1]?.pts ?? Number.POSITIVE_INFINITY) <= this.#nextSample) this.#pcm.shift();
  }

  #startEncoding(): Encoding {
    const { sampleRate } = this.#format;
    const encoder = this.#track.codec === 'aac' ? 'aac' : 'libmp3lame';
    const bitRate = this.#copiedSamples > 0 ? (8 * this.#copiedBytes * sampleRate) / this.#copiedSamples : undefined;
    const args = streamOptions('a', {
      c: encoder,
      ...audioRateOptions(this.#track, bitRate, encoder, parseEncoderArgs([])),
    });
    const text = `sound encoded from ${(this.#nextSample / sampleRate).toFixed(1)} s: its format changes there`;
    this.#context.onMessage?.({ level: 'info', text });
    const firstSample = this.#nextSample;
    const started = startFrameEncoder(this.#processes, this.#format, args, (item) => {
      if (item.kind === 'packet') this.#sendFrame(item, this.#nextSample === firstSample);
    });
    // The encoder's priming takes the place of the first samples, so that all the others keep theirs.
    return { ...started, startSample: firstSample + (PRIMING_SAMPLES.get(encoder) ?? 0) };
  }

  async #feed({ stdin, startSample }: Encoding): Promise<void> {
    for (const { pts, data } of this.#pcm.splice(0)) {
      const rest = data.subarray(Math.max(0, startSample - pts) * this.#format.blockBytes);
      await new Promise((resolve) => stdin.write(rest, resolve));
    }
  }

  #sendFrame(packet: Packet, followsBreak: boolean): void {
    const frame = {
      data: packet.data,
      samples: frameSamples(this.#track),
      startSample: this.#nextSample,
      followsBreak,
    };
    this.push({
      ...packet,
      streamIndex: this.#streams.frames,
      pts: frame.startSample,
      frames: [frame],
    } satisfies FrameRun);
    this.#nextSample += frame.samples;
  }
}
