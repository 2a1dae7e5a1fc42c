import type { Socket } from 'node:net';
import { type Duplex, PassThrough, type Readable, type Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Aligner, CutError, Cutter, type CutterOptions, type VideoTrack } from '@hushcut/cut';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Child, ProcessOutcome } from '@hushcut/ffmpeg/internal';
import { hwaccelArgs } from '@hushcut/ffmpeg/internal';
import { NutDemuxer } from '@hushcut/nut';
import { TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { Decider } from '../detect/decider.js';
import { Overruling } from '../detect/edit-stream.js';
import { Announcer } from '../detect/known-cuts.js';
import { Listener } from '../detect/listener.js';
import type { Job } from '../job.js';
import { describeVideo } from '../plan/tracks.js';
import type { Crew } from '../process-group.js';
import { READER_ORIGIN_SECONDS, readerArgs } from './args.js';
import { hasPauseFrames, needsLedger, PacketLedger } from './packet-ledger.js';
import { isDecodeError, ReaderLog } from './reader-log.js';
import { type Evidence, judge } from './verdict.js';

export interface ReadingPlan {
  /** The video tracks that the cuts follow. */
  readonly video: readonly VideoStreamInfo[];
  /** `unread` leaves the cuts only the nominal frame rate to go by. */
  readonly videoForm: 'packets' | 'decoded' | 'unread';
  readonly audio: readonly AudioStreamInfo[];
  readonly mode: CutterOptions['mode'];
  /** The cuts, if an earlier pass has found them. */
  readonly knownCuts?: TimeMap;
  /** The pass can be run again without trusting packets, so any doubt about them ends it with `UNTRUSTED_PACKETS`. */
  readonly canRetry: boolean;
}

/** ffmpeg's exit code after a SIGINT or SIGTERM. */
const INTERRUPTED = 255;

/** The first half of every pass: the input, read once, as far as the cutter. */
export class Reading {
  readonly videoTracks: readonly VideoTrack[];
  readonly decider: Decider;
  readonly cutter: Cutter;
  readonly #job: Job;
  readonly #plan: ReadingPlan;
  readonly #aligner: Aligner;
  /** The video tracks that the reader sends. */
  readonly #video: readonly VideoStreamInfo[];
  readonly #log: ReaderLog;
  readonly #ledgers: ReadonlyMap<AudioStreamInfo, PacketLedger>;
  #breakdown: Evidence['breakdown'];

  constructor(job: Job, plan: ReadingPlan) {
    const videoTracks = plan.video.map((stream) => describeVideo(stream, job.survey, plan.videoForm === 'decoded'));
    this.videoTracks = videoTracks;
    this.decider = new Decider(job.settings);
    const { cutList, keep, cut, invert } = job.edits;
    const rounding = (cutList ?? keep ?? cut) ? 'listed' : 'outward';
    this.cutter = new Cutter({
      videoTracks,
      mode: plan.mode,
      onDamage: plan.canRetry ? undefined : ({ message }) => this.#noteDamage(message),
      ...(plan.knownCuts ? { rounding: 'none' } : { rounding, invert }),
    });
    this.#aligner = new Aligner({ videoTracks, originSeconds: READER_ORIGIN_SECONDS });
    this.#video = plan.videoForm === 'unread' ? [] : plan.video;
    this.#log = new ReaderLog(job.survey, this.#video.length, plan.videoForm === 'decoded');
    const listed = plan.audio.filter((track) => needsLedger(track, job.survey));
    this.#ledgers = new Map(listed.map((track) => [track, new PacketLedger(track)]));
    if (job.source.stream?.omitsZeros) this.#aligner.extendTo(toFlicks(job.survey.format.durationSeconds ?? 0));
    this.#job = job;
    this.#plan = plan;
  }

  /** Starts the reader, and pipes the cutter's output through `rest`. */
  async run(crew: Crew, rest: readonly (Duplex | Writable)[]): Promise<void> {
    const { source } = this.#job;
    const { canRetry } = this.#plan;
    const video = this.#video;
    const reader = this.#startReader(crew, video);
    const stages = [
      reader.stdout,
      ...(this.#ledgers.size > 0 ? [this.#awaitLedgers(reader)] : []),
      new NutDemuxer(),
      this.#aligner,
      ...this.#judges(video.length),
      this.cutter,
      ...rest,
    ];
    const cut = pipeline(stages, { signal: crew.signal }).catch((error: unknown) => {
      const isDamage = error instanceof CutError && /UNTRUSTED|MISMATCH|ORDER/.test(error.code);
      const isFinal = !canRetry || (error as CutError).code === 'AUDIO_OUT_OF_ORDER';
      if (!isDamage || !isFinal || this.cutter.timeMap.outputFlicks === 0) throw error;
      // There is no second try, so the writer is left to finish what it has been given.
      reader.stop();
      this.#breakdown = { reason: error.message, atSeconds: this.#readSeconds };
    });
    await Promise.all([cut, source.stream?.replay(reader)]);
    const outcome = await reader.ended;
    if (outcome.exitCode && !reader.wasStopped) this.suspect(crew, `ffmpeg gave up: ${outcome.lastLines.at(-1)}`);
  }

  /** Something went wrong that may be damage, or only packets that should not have been trusted. */
  suspect(crew: Crew, reason: string, lostFrames?: number): void {
    if (this.#plan.canRetry) crew.fail(new CutError('UNTRUSTED_PACKETS', reason));
    else if (lostFrames) this.#log.addUndecoded(reason, lostFrames);
    else if (isDecodeError(reason)) this.#log.addFromDecoder(reason);
    else this.#noteDamage(reason);
  }

  /** After the pass: gives the warnings, and says how the input fell short, as words that follow its name, if it did. */
  async findDamage(): Promise<string | undefined> {
    const { damage, warnings } = await judge(this.#job, {
      video: this.#video,
      audio: this.#plan.audio,
      decodesVideo: this.#plan.videoForm === 'decoded',
      aligner: this.#aligner,
      log: this.#log,
      ledgers: this.#ledgers,
      breakdown: this.#breakdown,
    });
    for (const text of warnings) this.#job.onMessage?.({ level: 'warning', text });
    return damage;
  }

  /** Holds back the end of the reader's output until it is known how long a last pause, which gives none, lasts. */
  #awaitLedgers({ extraOutputs }: Child): Duplex {
    const reads = [...this.#ledgers].map(async ([track, ledger], index) => {
      await ledger.read(extraOutputs[index] as Readable);
      if (hasPauseFrames(track)) this.#aligner.extendTo(toFlicks(ledger.endSeconds));
    });
    return new PassThrough({ flush: (done) => void Promise.all(reads).then(() => done(), done) });
  }

  /** The stages that put decisions among the packets. */
  #judges(videoCount: number): Duplex[] {
    const { edits, tracks } = this.#job;
    const { audio, knownCuts } = this.#plan;
    if (knownCuts) return [new Announcer(knownCuts.toDecisions())];
    const listened = tracks.listened.map((track) => videoCount + audio.indexOf(track));
    const source = edits.cutList
      ? new Announcer(TimeMap.fromCutList(edits.cutList).toDecisions())
      : new Listener(listened, this.decider);
    return (edits.keep ?? edits.cut ?? edits.silentSpeed) ? [source, new Overruling(edits)] : [source];
  }

  #noteDamage(reason: string): void {
    this.#breakdown ??= { reason, atSeconds: this.#readSeconds };
  }

  get #readSeconds(): number {
    return toSeconds(this.#aligner.endFlicks);
  }

  #startReader(crew: Crew, video: readonly VideoStreamInfo[]): Child {
    const { source, survey, tracks, dialect } = this.#job;
    const { audio, canRetry } = this.#plan;
    const decodesVideo = this.#plan.videoForm === 'decoded';
    const unread = [...tracks.video, ...tracks.audio].filter((stream) => ![...video, ...audio].includes(stream));
    const clockStreams = /mpeg|ogg|hls/.test(survey.format.name) ? unread : [];
    // The last packet of a truncated MP4 is incomplete. Elsewhere, packets that are marked corrupt may well be whole.
    const discard = survey.format.name.includes('mp4') ? ['-fflags', '+discardcorrupt'] : [];
    const log = this.#log;
    const listed = [...this.#ledgers.keys()];
    const reader = crew.start(
      [
        ...discard,
        ...hwaccelArgs(decodesVideo ? this.#job.hwaccel : undefined),
        ...readerArgs({ source, video, audio, decodesVideo, clockStreams, listed }, dialect),
      ],
      {
        role: `reading ${source.name}`,
        stdin: source.stream && 'pipe',
        stdout: 'pipe',
        extraOutputCount: listed.length,
        // A reader that gives up part way has met damage, and what it read is worth keeping.
        hasFailed: ({ exitCode, signal }: ProcessOutcome) =>
          signal ? signal !== 'SIGPIPE' : exitCode === INTERRUPTED || (reader.stdout as Socket).bytesRead === 0,
        onLine: (line) => {
          log.add(line);
          if (log.doubt && canRetry) this.suspect(crew, log.doubt);
        },
      },
    );
    return reader;
  }
}
