import type { Socket } from 'node:net';
import { type Duplex, PassThrough, pipeline, type Readable } from 'node:stream';
import { type Aligner, CutError } from '@hushcut/cut';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import type { Child, ProcessGroup } from '@hushcut/ffmpeg/internal';
import { NutDemuxer } from '@hushcut/nut';
import { toFlicks, toSeconds } from '@hushcut/timeline';
import type { Recording } from '../job/tracks.js';
import { readerArgs } from './args.js';
import type { Evidence } from './loss.js';
import { hasPauseFrames, needsLedger, PacketLedger } from './packet-ledger.js';
import { alignerFor, noteCopyFlaw, type PacketSource, type ReadingPlan } from './packet-source.js';
import { isDecodeError, ReaderLog } from './reader-log.js';
import { judge, noteReach } from './verdict.js';

/** ffmpeg's exit code after a SIGINT or SIGTERM. */
const INTERRUPTED = 255;

/** The ffmpeg that reads the input once, as one NUT stream, and what it shows of damage. */
export class FileSource implements PacketSource, Evidence {
  /** The stage after the demuxer. It belongs here, as it measures what was really read. */
  readonly aligner: Aligner;
  readonly onDamage: PacketSource['onDamage'];
  readonly recording: Recording;
  readonly plan: ReadingPlan;
  readonly log: ReaderLog;
  readonly ledgers: ReadonlyMap<AudioStreamInfo, PacketLedger>;
  breakdown: Evidence['breakdown'];
  readonly #processes: ProcessGroup;
  #child: Child | undefined;

  constructor(recording: Recording, plan: ReadingPlan, processes: ProcessGroup) {
    const { probe, source } = recording;
    this.recording = recording;
    this.plan = plan;
    this.#processes = processes;
    this.aligner = alignerFor(recording, plan, processes);
    this.onDamage = plan.canRetry ? undefined : ({ message }) => this.#noteDamage(message);
    this.log = new ReaderLog(probe, plan);
    const listed = plan.audio.filter((track) => needsLedger(track, probe));
    this.ledgers = new Map(listed.map((track) => [track, new PacketLedger(track)]));
    if (source.stream?.omitsZeros) this.aligner.extendTo(toFlicks(probe.format.durationSeconds ?? 0));
  }

  get endFlicks(): number {
    return this.aligner.endFlicks;
  }

  open(): (Readable | Duplex)[] {
    return [this.start(), new NutDemuxer(), this.aligner];
  }

  /** Starts ffmpeg, and returns its NUT stream. */
  start(): Readable {
    const { source } = this.recording;
    const { canRetry, copiedAudio = [] } = this.plan;
    const listed = [...this.ledgers.keys()];
    const child = this.#processes.start(readerArgs(this.recording, this.plan, listed), {
      role: `reading ${source.name}`,
      feed: source.stream,
      stdout: 'pipe',
      extraOutputCount: listed.length,
      // A reader that gives up part way has met damage, and what it read is worth keeping.
      hasFailed: ({ exitCode, signal }) =>
        signal ? signal !== 'SIGPIPE' : exitCode === INTERRUPTED || (child.stdout as Socket).bytesRead === 0,
      onLine: (line) => {
        this.log.add(line);
        if (this.log.doubt && canRetry) this.suspect(this.log.doubt);
        const { audio: sound, container } = this.log.complaints;
        const reason = sound.reason ?? container.reason;
        if (reason && copiedAudio.length > 0) noteCopyFlaw(this.plan, this.#processes, reason);
      },
    });
    this.#child = child;
    return listed.length > 0 ? this.#afterLedgers(child) : child.stdout;
  }

  async follow(flow: Promise<void>, hasResult = (): boolean => this.aligner.endFlicks > 0): Promise<void> {
    const child = this.#child as Child;
    await flow.catch((error: unknown) => {
      const isDamage = error instanceof CutError && /UNTRUSTED|MISMATCH|ORDER/.test(error.code);
      const isFinal = !this.plan.canRetry || (error as CutError).code === 'AUDIO_OUT_OF_ORDER';
      if (!isDamage || !isFinal || !hasResult()) throw error;
      // There is no second try, so the writer is left to finish what it has been given.
      child.stop();
      this.breakdown = { reason: error.message, atSeconds: toSeconds(this.endFlicks) };
    });
    const outcome = await child.ended;
    if (!this.#processes.signal.aborted) noteReach(this);
    if (outcome.exitCode && !child.wasStopped) this.suspect(`ffmpeg gave up: ${outcome.lastLines.at(-1)}`);
  }

  suspect(reason: string, lostFrames?: number): void {
    if (this.plan.canRetry) this.#processes.fail(new CutError('UNTRUSTED_PACKETS', reason));
    else if (lostFrames) this.log.addUndecoded(reason, lostFrames);
    else if (isDecodeError(reason)) this.log.addFromDecoder(reason);
    else this.#noteDamage(reason);
  }

  findDamage(): Promise<string | undefined> {
    return judge(this);
  }

  /** Holds back the end of the output until it is known how long a last pause, which gives none, lasts. */
  #afterLedgers({ stdout, extraOutputs }: Child): Readable {
    const reads = [...this.ledgers].map(async ([track, ledger], index) => {
      await ledger.read(extraOutputs[index] as Readable);
      if (hasPauseFrames(track)) this.aligner.extendTo(toFlicks(ledger.endSeconds));
    });
    const held = new PassThrough({ flush: (done) => void Promise.all(reads).then(() => done(), done) });
    return pipeline(stdout, held, () => {});
  }

  #noteDamage(reason: string): void {
    this.breakdown ??= { reason, atSeconds: toSeconds(this.endFlicks) };
  }
}
