import { Transform, type TransformCallback } from 'node:stream';
import {
  type EditOptions,
  Editor,
  Foreground,
  fromSteps,
  LevelJudge,
  type LevelSummary,
  Planner,
  refuse,
  StreamWords,
  toSteps,
  type VerdictQueue,
} from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import type { NutHeader, NutItem } from '@hushcut/nut';
import { type Decision, FLICKS_PER_SECOND } from '@hushcut/timeline';
import { type DetectionSettings, type DetectorOptions, detectionSettings } from '../job/detection-settings.js';
import type { NumberedTrack } from '../job/tracks.js';
import { Listener } from './listener.js';
import type { Workers } from './stretch/stretches.js';

/** Every stage after this pays for each decision. */
const BATCH_FLICKS = FLICKS_PER_SECOND / 10;

/** Passes aligned packets on, listens to them, and puts the decisions that follow among them. */
export class DetectionStage extends Transform {
  readonly #settings: DetectionSettings;
  readonly #chooseTracks: (header: NutHeader) => readonly NumberedTrack[];
  readonly #workers: Workers | undefined;
  readonly #planner: Planner;
  readonly #editor: Editor;
  readonly words: StreamWords | undefined;
  #judges: LevelJudge[] = [];
  #foreground: Foreground | undefined;
  #listener: Listener | undefined;
  #plannedFlicks = 0;

  constructor(
    settings: DetectionSettings,
    chooseTracks: (header: NutHeader) => readonly NumberedTrack[],
    edits: EditOptions = {},
    workers?: Workers,
  ) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#settings = settings;
    this.#chooseTracks = chooseTracks;
    this.#workers = workers;
    this.#planner = new Planner(settings);
    this.#editor = new Editor(edits, { ...settings, hasDetector: Boolean(settings.detector) });
    this.words = edits.transcript && new StreamWords(edits.transcript, edits, settings);
  }

  /** Silences found so far. */
  get silenceCount(): number {
    return this.#planner.silenceCount;
  }

  /** What the levels so far have shown, in dBFS. They are measured whichever detector decides. */
  get levels(): LevelSummary {
    const { tracker } = this.#planner;
    const { floorDb, noiseFloorDb, speechDb } = tracker;
    const used = this.#judges.length > 0 ? this.#judges : [tracker];
    return { thresholdDb: Math.min(...used.map(({ thresholdDb }) => thresholdDb)), floorDb, noiseFloorDb, speechDb };
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    const next = (): void => {
      if (this.destroyed) return;
      this.#plan(false);
      done();
    };
    this.push(item);
    try {
      if (item.kind === 'header') this.#listen(item);
      if (item.kind === 'header' || !this.#listener) done();
      else this.#listener.add(item, next);
    } catch (error) {
      this.destroy(error as Error);
    }
  }

  override _flush(done: TransformCallback): void {
    const finish = async (): Promise<void> => {
      await this.#listener?.finish();
      if (this.destroyed) return;
      this.#plan(true);
      this.#send(this.#planner.finish(this.#extraMarginSeconds));
    };
    finish().then(() => done(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#listener?.stop();
    done(error);
  }

  get #extraMarginSeconds(): number {
    return Math.max(0, ...this.#judges.map(({ extraMarginSeconds }) => extraMarginSeconds));
  }

  /** One for each track, or for all where they share an automatic threshold. */
  get #soundQueues(): VerdictQueue[] {
    const detectors = this.#listener?.tracks.flatMap(({ detector }) => detector ?? []) ?? [];
    return [...this.#judges, ...detectors].map(({ verdicts }) => verdicts);
  }

  #listen(header: NutHeader): void {
    const { thresholdDb, detector, speechDetector } = this.#settings;
    const listened = this.#chooseTracks(header);
    const highPass = thresholdDb === 'auto';
    const isJudgedAsOne = highPass && !speechDetector;
    if (!detector)
      this.#judges = Array.from({ length: isJudgedAsOne ? 1 : listened.length }, () => new LevelJudge(thresholdDb));
    // Judged as it would be stored, so that measuring first gives the same cuts.
    const judge = (place: number, db: number, endFlicks: number): void =>
      this.#judges[place]?.add(fromSteps(toSteps(db)), endFlicks);
    this.#listener = new Listener(header, listened, {
      ...this.#settings,
      highPass,
      workers: this.#workers,
      onTrackLevel: isJudgedAsOne ? undefined : judge,
      onLoudest: (level) => {
        this.#planner.tracker.judge(level);
        this.words?.addLevel(level.db);
        if (isJudgedAsOne) judge(0, level.db, level.endSample);
      },
      onError: (error) => this.destroy(error),
    });
    const speech = this.#listener.tracks.flatMap(({ speech }) => speech?.verdicts ?? []);
    if (speech.length > 0) {
      this.#foreground = new Foreground(
        this.#soundQueues.map((sound, at) => ({ sound, speech: speech[at] as VerdictQueue })),
      );
    }
  }

  #plan(isAllRead: boolean): void {
    const readFlicks = this.#listener?.readFlicks ?? 0;
    // An adapting threshold moves the margins, so it matters at which packet they are applied.
    const isDue =
      isAllRead || this.#settings.thresholdDb === 'auto' || readFlicks - this.#plannedFlicks >= BATCH_FLICKS;
    if (!isDue) return;
    this.#plannedFlicks = readFlicks;
    this.#listener?.complete(isAllRead);
    if (isAllRead) {
      for (const judge of this.#judges) judge.finish();
      this.#foreground?.finish(readFlicks);
    }
    this.#foreground?.advance(readFlicks);
    const queues = this.#foreground ? [this.#foreground.verdicts] : this.#soundQueues;
    const verdicts = this.words?.verdicts(queues, readFlicks, isAllRead) ?? queues;
    this.#send(this.#planner.advance(verdicts, readFlicks, this.#extraMarginSeconds));
  }

  #send(detected: readonly Decision[]): void {
    for (const decision of detected.flatMap((each) => this.#editor.apply(each, this.#extraMarginSeconds))) {
      this.words?.addDecision(decision);
      this.push({ kind: 'decision', ...decision });
    }
  }
}

function chooseTracks({ streams }: NutHeader, wanted: readonly number[] | 'all'): NumberedTrack[] {
  const audio = streams
    .flatMap(({ type }, streamIndex) => (type === 'audio' ? streamIndex : []))
    .map((streamIndex, track) => ({ track, streamIndex }));
  if (audio.length === 0) {
    throw new HushcutError('NO_AUDIO', 'the stream has no audio track, so there is no silence to find.');
  }
  if (wanted === 'all') return audio;
  const missing = wanted.find((track) => !audio[track]);
  if (missing === undefined && wanted.length > 0) return audio.filter(({ track }) => wanted.includes(track));
  refuse(
    `the stream has no audio track ${missing ?? 'chosen'}.\nChoose from: ${audio.map(({ track }) => track).join(', ')}.`,
  );
}

/**
 * The stage between an `Aligner` and a `Cutter`: passes packets on, with `removeSilence`'s decisions among them.
 * `thresholdDb: 'auto'` adapts as the sound comes, as it does for any stream.
 */
export class DetectorStream extends DetectionStage {
  constructor(options: DetectorOptions = {}) {
    super(detectionSettings(options), (header) => chooseTracks(header, options.audioTracks ?? 'all'));
  }
}

/** Takes a detector's place when the cuts are known beforehand: passes packets on, with every decision up front. */
export function knownDecisions(decisions: readonly Decision[]): Transform {
  return new Transform({
    objectMode: true,
    highWaterMark: 2,
    transform(item: NutItem, _encoding, done) {
      this.push(item);
      if (item.kind === 'header') for (const decision of decisions) this.push({ kind: 'decision', ...decision });
      done();
    },
  });
}
