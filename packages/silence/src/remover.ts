import { checkFormat, type PcmFormat, type PcmLayout, toS16le, WholeSamples } from '@hushcut/pcm';
import { checkRange, JoinFader, SampleQueue, StepTransform } from '@hushcut/pcm/internal';
import { type Decision, FLICKS_PER_SECOND, PausePlanner, type PausePlannerOptions } from '@hushcut/timeline';
import { fromSteps, Judge, toSteps } from './judge.js';
import { type Level, LevelMeter } from './meter.js';
import { SilenceTracker, type SilenceTrackerOptions } from './tracker.js';

/** It bounds the sound that is held. */
const MOST_WAIT_SECONDS = 600;

/** The sound, and which of it to drop. Both margins are 0.1 s by default. */
export interface SilenceRemoverOptions
  extends PcmFormat,
    Partial<PausePlannerOptions>,
    Pick<SilenceTrackerOptions, 'minSilenceSeconds' | 'minSoundSeconds'> {
  /** A level below this, in dBFS, is quiet. `auto` adapts to the noise. Default: -50, or lower where speech is quiet. */
  readonly thresholdDb?: number | 'auto' | undefined;
}

/** Holds sound until its fate is decided, and gives what is kept, faded at the joins. */
class PauseCutter {
  readonly #flicksPerSample: number;
  readonly #source: SampleQueue;
  readonly #fader: JoinFader;
  /** A margin is decided before its sound has come. */
  readonly #waiting: Decision[] = [];
  #decidedFlicks = 0;
  #droppedFlicks = 0;
  #keptSamples = 0;
  #isInPause = false;

  constructor(layout: PcmLayout) {
    this.#flicksPerSample = FLICKS_PER_SECOND / layout.sampleRate;
    this.#source = new SampleQueue(layout.blockBytes);
    this.#fader = new JoinFader(layout);
  }

  decide(decisions: readonly Decision[]): void {
    for (const decision of decisions) {
      if (this.#waiting.at(-1)?.speed === decision.speed) this.#waiting.pop();
      this.#waiting.push(decision);
    }
  }

  add(data: Buffer): Buffer[] {
    this.#source.add(data);
    const kept: Buffer[] = [];
    while (this.#waiting[0] && this.#apply(this.#waiting[0], kept)) this.#waiting.shift();
    return kept;
  }

  finish(): Buffer[] {
    return [...this.add(Buffer.alloc(0)), ...this.#fader.finish()];
  }

  /** Tells whether all the sound that the decision is about had come. */
  #apply({ untilFlicks, speed }: Decision, kept: Buffer[]): boolean {
    const source = this.#source;
    if (speed === 0) {
      this.#isInPause = true;
      if (!source.skipTo(Math.round(untilFlicks / this.#flicksPerSample))) return false;
      this.#droppedFlicks += untilFlicks - this.#decidedFlicks;
    } else {
      if (this.#isInPause) kept.push(...this.#fader.join());
      this.#isInPause = false;
      // Counted from the running total, so that rounding never adds up across cuts.
      const missing = Math.round((untilFlicks - this.#droppedFlicks) / this.#flicksPerSample) - this.#keptSamples;
      const count = Math.min(missing, source.heldSamples);
      for (const chunk of this.#fader.add(source.take(count))) kept.push(chunk);
      this.#keptSamples += count;
      if (count < missing) return false;
    }
    this.#decidedFlicks = untilFlicks;
    return true;
  }
}

/** A Transform from PCM bytes, split anywhere, to the same without its pauses. */
export class SilenceRemover extends StepTransform<Buffer, Buffer> {
  readonly #layout: PcmLayout;
  readonly #whole: WholeSamples;
  readonly #meter: LevelMeter;
  readonly #judge: Judge;
  readonly #tracker: SilenceTracker;
  readonly #planner: PausePlanner;
  readonly #cutter: PauseCutter;
  #judgedSample = 0;

  constructor(options: SilenceRemoverOptions) {
    super({});
    const { marginBeforeSeconds = 0.1, marginAfterSeconds = 0.1, keepPauseShare = 0, thresholdDb } = options;
    const { minSilenceSeconds, minSoundSeconds } = options;
    const waits = { marginBeforeSeconds, marginAfterSeconds, minSilenceSeconds, minSoundSeconds };
    for (const [name, seconds] of Object.entries(waits)) checkRange(name, seconds ?? 0, 0, MOST_WAIT_SECONDS);
    checkRange('keepPauseShare', keepPauseShare, 0, 1);
    this.#layout = checkFormat(options);
    this.#whole = new WholeSamples(options);
    this.#meter = new LevelMeter({ ...this.#layout, highPass: thresholdDb === 'auto' });
    this.#judge = new Judge(thresholdDb, (endSample, isSound) => this.#plan(endSample, isSound));
    this.#tracker = new SilenceTracker(options);
    this.#planner = new PausePlanner({ marginBeforeSeconds, marginAfterSeconds, keepPauseShare });
    this.#cutter = new PauseCutter(this.#layout);
  }

  protected step(chunk: Buffer): Buffer[] {
    // A copy, as the sound is held for longer than a writer need leave its chunk alone.
    const data = Buffer.from(this.#whole.add(chunk));
    this.#hear(this.#meter.measure(toS16le(data, this.#layout)));
    return this.#cutter.add(data);
  }

  protected override finish(): Buffer[] {
    this.#hear(this.#meter.finish());
    this.#judge.finish();
    this.#cutter.decide(this.#planner.finish(this.#tracker.finish(), this.#judge.extraMarginSeconds));
    return this.#cutter.finish();
  }

  #hear(levels: readonly Level[]): void {
    // Rounded as hushcut stores levels, so that the cuts are the same.
    for (const { db, endSample } of levels) this.#judge.add(fromSteps(toSteps(db)), endSample);
  }

  #plan(endSample: number, isSound: boolean): void {
    const events = this.#tracker.advanceJudged([{ startSample: this.#judgedSample, endSample, isQuiet: !isSound }]);
    this.#judgedSample = endSample;
    this.#cutter.decide(this.#planner.advance(events, this.#judge.extraMarginSeconds));
  }
}
