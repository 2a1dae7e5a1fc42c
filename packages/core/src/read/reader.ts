import type { Socket } from 'node:net';
import { type Duplex, PassThrough, pipeline, type Readable } from 'node:stream';
import { Aligner, type CopiedTrack, CutError, type VideoTrack } from '@hushcut/cut';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import { type Child, type ProcessGroup, tidyLogLine } from '@hushcut/ffmpeg/internal';
import { NutDemuxer } from '@hushcut/nut';
import { toFlicks, toSeconds } from '@hushcut/timeline';
import type { CopiedAudio } from '../job/audio-copy.js';
import { describeVideo, type NumberedTrack, type Recording, type SoundTrack } from '../job/tracks.js';
import { Retimer } from '../mix/retimer.js';
import { READER_ORIGIN_SECONDS, readerArgs } from './args.js';
import { hasPauseFrames, needsLedger, PacketLedger } from './packet-ledger.js';
import { isDecodeError, ReaderLog } from './reader-log.js';
import { UnheardSound } from './unheard-sound.js';
import { type Evidence, judge } from './verdict.js';

export interface ReadingPlan {
  /** The video tracks that the cuts follow. */
  readonly video: readonly VideoStreamInfo[];
  /** `unread` leaves the cuts only the nominal frame rate to go by. */
  readonly videoForm: 'packets' | 'decoded' | 'unread';
  /** A track may come twice: as it is, to be listened to, and later remixed. */
  readonly audio: readonly SoundTrack[];
  /** The pass can be run again without trusting packets, so any doubt about them ends it with `UNTRUSTED_PACKETS`. */
  readonly canRetry: boolean;
  /** Members of `audio` whose packets are sent beside their PCM. */
  readonly copiedAudio?: readonly CopiedAudio[];
  /** The pass can be run again without copying them, so any doubt about them ends it with `AUDIO_NOT_COPYABLE`. */
  readonly canEncodeAudio?: boolean;
  /** Other members whose packets are sent, after those, for a stage before the aligner to take out. */
  readonly alsoCoded?: readonly AudioStreamInfo[];
  /** Nothing takes the PCM but the level meter and the voice detector. */
  readonly isOnlyMeasured?: boolean;
}

/** The video tracks that are in the NUT stream, where they come first. */
export const sentVideo = (plan: ReadingPlan): ReadingPlan['video'] => (plan.videoForm === 'unread' ? [] : plan.video);

/** ffmpeg's exit code after a SIGINT or SIGTERM. */
const INTERRUPTED = 255;

/** The ffmpeg that reads the input once, as one NUT stream, and what it shows of damage. */
export class Reader {
  readonly videoTracks: readonly VideoTrack[];
  readonly copiedTracks: readonly CopiedTrack[];
  /** The tracks that decide what is silent. */
  readonly listened: readonly NumberedTrack[];
  /** The other tracks that are read, and the stage that follows the aligner if there are any. */
  readonly unlistened: readonly NumberedTrack[];
  readonly unheardSound: UnheardSound | undefined;
  /** If the recording is moved onto another clock. */
  readonly retimer: Retimer | undefined;
  readonly canRetry: boolean;
  /** The stage after the demuxer. It belongs here, as it measures what was really read. */
  readonly aligner: Aligner;
  /** For the cutter, unless a damaged packet is to end the pass. */
  readonly onDamage: ((error: CutError) => void) | undefined;
  readonly #recording: Recording;
  readonly #plan: ReadingPlan;
  readonly #processes: ProcessGroup;
  /** The video tracks that are sent. */
  readonly #video: readonly VideoStreamInfo[];
  readonly #log: ReaderLog;
  readonly #ledgers: ReadonlyMap<AudioStreamInfo, PacketLedger>;
  #child: Child | undefined;
  #breakdown: Evidence['breakdown'];

  constructor(recording: Recording, plan: ReadingPlan, processes: ProcessGroup) {
    const { probe, source, tracks } = recording;
    const decodesVideo = plan.videoForm === 'decoded';
    this.#recording = recording;
    this.#plan = plan;
    this.#processes = processes;
    this.#video = sentVideo(plan);
    this.videoTracks = plan.video.map((stream) => describeVideo(stream, probe, decodesVideo));
    const declared = probe.streams.filter(({ type }) => type === 'audio');
    const numbered = (info: AudioStreamInfo): NumberedTrack => ({
      track: declared.findIndex(({ index }) => index === info.index),
      streamIndex: this.streamsOf(info).pcm,
    });
    this.listened = tracks.listened.map(numbered);
    const isRead = (info: AudioStreamInfo): boolean => plan.audio.some(({ index }) => index === info.index);
    this.unlistened = tracks.audio
      .filter((info) => isRead(info) && !tracks.listened.some(({ index }) => index === info.index))
      .map(numbered);
    const pcmIndexes = plan.audio.map((info) => this.streamsOf(info).pcm);
    this.unheardSound = this.unlistened.length > 0 ? new UnheardSound(pcmIndexes) : undefined;
    this.retimer = recording.clock && new Retimer(recording.clock);
    this.canRetry = plan.canRetry;
    this.copiedTracks = (plan.copiedAudio ?? []).map(({ track, ...copied }) => ({
      ...copied,
      pcmStreamIndex: this.streamsOf(track).pcm,
    }));
    this.aligner = new Aligner({
      videoTracks: this.videoTracks,
      originSeconds: READER_ORIGIN_SECONDS,
      copiedTracks: this.copiedTracks,
      onCopyFlaw: (reason) => this.#noteCopyFlaw(reason),
    });
    this.onDamage = plan.canRetry ? undefined : ({ message }) => this.#noteDamage(message);
    this.#log = new ReaderLog(probe, this.#video.length, decodesVideo);
    const listed = plan.audio.filter((track) => needsLedger(track, probe));
    this.#ledgers = new Map(listed.map((track) => [track, new PacketLedger(track)]));
    if (source.stream?.omitsZeros) this.aligner.extendTo(toFlicks(probe.format.durationSeconds ?? 0));
  }

  /** Where the NUT stream has a track's PCM and, if it is copied, its frames. */
  streamsOf(track: AudioStreamInfo): { readonly pcm: number; readonly frames: number } {
    const { audio, copiedAudio = [] } = this.#plan;
    return {
      pcm: this.#video.length + audio.findIndex(({ index }) => index === track.index),
      frames: this.#video.length + audio.length + copiedAudio.findIndex((copied) => copied.track === track),
    };
  }

  /** How much has come out of its last stage. */
  get endFlicks(): number {
    return (this.retimer ?? this.aligner).endFlicks;
  }

  /** Starts ffmpeg, and returns the start of a pipeline that gives aligned packets. */
  open(): (Readable | Duplex)[] {
    const stages = [new NutDemuxer(), this.aligner, this.retimer, this.unheardSound];
    return [this.start(), ...stages.filter((stage) => stage !== undefined)];
  }

  /** Starts ffmpeg, and returns its NUT stream. */
  start(): Readable {
    const { source } = this.#recording;
    const { audio, canRetry, videoForm, copiedAudio = [], canEncodeAudio, isOnlyMeasured } = this.#plan;
    const listed = [...this.#ledgers.keys()];
    const copied = copiedAudio.map(({ track }) => track);
    const streams = {
      video: this.#video,
      audio,
      decodesVideo: videoForm === 'decoded',
      copied: [...copied, ...(this.#plan.alsoCoded ?? [])],
      measured: isOnlyMeasured ? audio : copied,
      // A gap shows in the copied packets, and ends the pass.
      gathered: canEncodeAudio ? copied : [],
      listed,
    };
    const child = this.#processes.start(readerArgs(this.#recording, streams), {
      role: `reading ${source.name}`,
      stdin: source.stream && 'pipe',
      stdout: 'pipe',
      extraOutputCount: listed.length,
      // A reader that gives up part way has met damage, and what it read is worth keeping.
      hasFailed: ({ exitCode, signal }) =>
        signal ? signal !== 'SIGPIPE' : exitCode === INTERRUPTED || (child.stdout as Socket).bytesRead === 0,
      onLine: (line) => {
        this.#log.add(line);
        if (this.#log.doubt && canRetry) this.suspect(this.#log.doubt);
        const { audio: sound, container } = this.#log.complaints;
        const reason = sound.reason ?? container.reason;
        if (reason && copied.length > 0) this.#noteCopyFlaw(reason);
      },
    });
    this.#child = child;
    return listed.length > 0 ? this.#afterLedgers(child) : child.stdout;
  }

  /** Feeds ffmpeg until `flow`, the pipeline that `start` began, is over. `hasResult` tells whether to salvage. */
  async follow(flow: Promise<void>, hasResult = (): boolean => this.aligner.endFlicks > 0): Promise<void> {
    const child = this.#child as Child;
    const salvaged = flow.catch((error: unknown) => {
      const isDamage = error instanceof CutError && /UNTRUSTED|MISMATCH|ORDER/.test(error.code);
      const isFinal = !this.#plan.canRetry || (error as CutError).code === 'AUDIO_OUT_OF_ORDER';
      if (!isDamage || !isFinal || !hasResult()) throw error;
      // There is no second try, so the writer is left to finish what it has been given.
      child.stop();
      this.#breakdown = { reason: error.message, atSeconds: this.#readSeconds };
    });
    await Promise.all([salvaged, this.#recording.source.stream?.replay(child)]);
    const outcome = await child.ended;
    if (outcome.exitCode && !child.wasStopped) this.suspect(`ffmpeg gave up: ${outcome.lastLines.at(-1)}`);
  }

  /** Something went wrong that may be damage, or only packets that should not have been trusted. */
  suspect(reason: string, lostFrames?: number): void {
    if (this.#plan.canRetry) this.#processes.fail(new CutError('UNTRUSTED_PACKETS', reason));
    else if (lostFrames) this.#log.addUndecoded(reason, lostFrames);
    else if (isDecodeError(reason)) this.#log.addFromDecoder(reason);
    else this.#noteDamage(reason);
  }

  /** Takes the log of a later process that decodes the video. */
  readonly onDecoderLine = (line: string): void => {
    if (isDecodeError(line)) this.suspect(tidyLogLine(line));
  };

  /** After the pass: gives the warnings, and says how the input fell short, as words that follow its name, if it did. */
  async findDamage(): Promise<string | undefined> {
    const { damage, warnings } = await judge(this.#recording, {
      video: this.#video,
      audio: this.#plan.audio,
      decodesVideo: this.#plan.videoForm === 'decoded',
      aligner: this.aligner,
      log: this.#log,
      ledgers: this.#ledgers,
      breakdown: this.#breakdown,
    });
    for (const text of warnings) this.#recording.onMessage?.({ level: 'warning', text });
    return damage;
  }

  /** Holds back the end of the output until it is known how long a last pause, which gives none, lasts. */
  #afterLedgers({ stdout, extraOutputs }: Child): Readable {
    const reads = [...this.#ledgers].map(async ([track, ledger], index) => {
      await ledger.read(extraOutputs[index] as Readable);
      if (hasPauseFrames(track)) this.aligner.extendTo(toFlicks(ledger.endSeconds));
    });
    const held = new PassThrough({ flush: (done) => void Promise.all(reads).then(() => done(), done) });
    return pipeline(stdout, held, () => {});
  }

  #noteCopyFlaw(reason: string): void {
    if (this.#plan.canEncodeAudio) this.#processes.fail(new CutError('AUDIO_NOT_COPYABLE', reason));
  }

  #noteDamage(reason: string): void {
    this.#breakdown ??= { reason, atSeconds: this.#readSeconds };
  }

  get #readSeconds(): number {
    return toSeconds(this.aligner.endFlicks);
  }
}
