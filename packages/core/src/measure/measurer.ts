import { Writable } from 'node:stream';
import type { CutError, VideoTrack } from '@hushcut/cut';
import { FrameReader, pcmLayout } from '@hushcut/cut/internal';
import { type Measurements, type SoundMeasurements, toSteps, type VerdictQueue } from '@hushcut/decide/internal';
import { concatBlocks, type LoudnessBlocks } from '@hushcut/loudness/internal';
import type { AudioStream, NutHeader, NutItem } from '@hushcut/nut';
import { Series } from '@hushcut/pcm/internal';
import { FrameSnapper, toFlicks } from '@hushcut/timeline';
import type { VoiceMeter } from '@hushcut/voice';
import type { DetectionSettings } from '../job/detection-settings.js';
import type { NumberedTrack } from '../job/tracks.js';
import { Listener } from './listener.js';
import { SpeechFinder } from './speech-finder.js';
import { LOUDNESS } from './stretch/loudness.js';
import { Stretches, type Workers } from './stretch/stretches.js';

export type LevelKind = 'levels' | 'highPassedLevels';

interface MeasurerOptions extends Pick<DetectionSettings, 'detector' | 'speechDetector' | 'onLevels'> {
  readonly listened: readonly NumberedTrack[];
  /** The first is the one that `onLevels` gets. */
  readonly levelKinds: readonly LevelKind[];
  /** The channel layout of each track whose loudness is wanted. They are the header's last streams. */
  readonly levelled: readonly string[];
  /** Given if it matters which of those have speech. */
  readonly VoiceMeter?: typeof VoiceMeter;
  /** Its packets, if they are sent, come first in the header. */
  readonly video: VideoTrack | undefined;
  readonly workers?: Workers;
  readonly onDamage?: (error: CutError) => void;
}

function keptSpans(verdicts: VerdictQueue): Float64Array {
  const edges: number[] = [];
  for (let flicks = 0, verdict = verdicts.at(0); verdict; verdict = verdicts.at(flicks)) {
    if (verdict.keep) edges.push(flicks, verdict.untilFlicks);
    flicks = verdict.untilFlicks;
  }
  return Float64Array.from(edges);
}

/** Frame times in display order, less those at which a `FrameSnapper` would end a cell anyway. */
class FrameStarts {
  readonly series = new Series(Float64Array);
  readonly #cellFlicks: number;
  #lastFlicks = -Infinity;
  #isLastStored = true;

  constructor(cellFlicks: number) {
    this.#cellFlicks = cellFlicks;
  }

  add(flicks: number): void {
    const isOnGrid = this.#lastFlicks >= 0 && flicks - this.#lastFlicks === this.#cellFlicks;
    if (!isOnGrid && !this.#isLastStored) this.series.push(this.#lastFlicks);
    if (!isOnGrid) this.series.push(flicks);
    this.#isLastStored = !isOnGrid;
    this.#lastFlicks = flicks;
  }
}

/** The end of a measuring pass: takes aligned packets, and keeps only what deciding needs. */
export class Measurer extends Writable {
  readonly #options: MeasurerOptions;
  readonly #loudness = new Map<number, Stretches<LoudnessBlocks>>();
  readonly #finders = new Map<number, SpeechFinder>();
  readonly #starts: FrameStarts | undefined;
  #ears: { readonly kind: LevelKind; readonly listener: Listener; readonly steps: Series<Int16Array>[] }[] = [];
  #frames: FrameReader | undefined;

  constructor(options: MeasurerOptions) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#options = options;
    this.#starts = options.video && new FrameStarts(FrameSnapper.cellFlicks(options.video.frameRate));
  }

  /** After the pass, even one that broke off. */
  result(durationFlicks: number): { measurements: Measurements; loudness: LoudnessBlocks[]; hasSpeech: boolean[] } {
    const { video } = this.#options;
    const listener = this.#ears[0]?.listener;
    listener?.complete(true);
    const sound = (listener?.tracks ?? []).map(
      ({ track, stream, sampleCount, detector, speech }, place): SoundMeasurements => ({
        track,
        sampleRate: stream.sampleRate,
        sampleCount,
        ...Object.fromEntries(this.#ears.map(({ kind, steps }) => [kind, steps[place]?.toArray()])),
        ...(detector && { keptFlicks: keptSpans(detector.verdicts) }),
        ...(speech && { speechFlicks: keptSpans(speech.verdicts) }),
      }),
    );
    this.#addFrames(this.#frames?.finish(durationFlicks));
    const frames = video && this.#starts && { rate: video.frameRate, startFlicks: this.#starts.series.toArray() };
    for (const stretches of this.#loudness.values()) void stretches.finish();
    const loudness = Array.from(this.#loudness.values(), ({ results }) => concatBlocks(results));
    const hasSpeech = Array.from(this.#finders.values(), (finder) => finder.hasSpeech);
    return { measurements: { durationFlicks, sound, ...(frames && { frames }) }, loudness, hasSpeech };
  }

  override _write(item: NutItem, _encoding: BufferEncoding, done: (error?: Error) => void): void {
    this.#take(item).then(() => done(), done);
  }

  override _final(done: (error?: Error) => void): void {
    const meters = [...this.#ears.map(({ listener }) => listener), ...this.#loudness.values()];
    Promise.all(meters.map((meter) => meter.finish())).then(() => done(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    for (const { listener } of this.#ears) listener.stop();
    done(error);
  }

  async #take(item: NutItem): Promise<void> {
    if (item.kind === 'header') return this.#open(item);
    if (item.streamIndex === 0) this.#addFrames(this.#frames?.add(item, this.#options.onDamage));
    this.#finders.get(item.streamIndex)?.add(item.data);
    await this.#loudness.get(item.streamIndex)?.add(item.data);
    for (const { listener } of this.#ears) await new Promise<void>((resolve) => listener.add(item, resolve));
  }

  #open(header: NutHeader): void {
    const { listened, levelKinds, levelled, VoiceMeter, video, detector, speechDetector, workers, onLevels } =
      this.#options;
    const [first] = header.streams;
    if (video && first?.type === 'video') this.#frames = new FrameReader(video, first);
    // A track that is described but not sent still gives the cuts its frame grid.
    else if (video) this.#starts?.add(toFlicks(video.gridSeconds ?? 0));
    for (const [place, channelLayout] of levelled.entries()) {
      const index = header.streams.length - levelled.length + place;
      const layout = pcmLayout(header.streams[index] as AudioStream);
      this.#loudness.set(index, new Stretches(LOUDNESS, { ...layout, channelLayout }, workers));
      if (VoiceMeter) this.#finders.set(index, new SpeechFinder(new VoiceMeter(layout), layout));
    }
    this.#ears = levelKinds.map((kind, index) => {
      const steps = listened.map(() => new Series(Int16Array));
      const listener = new Listener(header, listened, {
        ...(index === 0 && { detector, speechDetector, workers, onLevels }),
        highPass: kind === 'highPassedLevels',
        onTrackLevel: (place, db) => steps[place]?.push(toSteps(db)),
        onError: (error) => this.destroy(error),
      });
      return { kind, listener, steps };
    });
  }

  #addFrames(miniGops: ReturnType<FrameReader['finish']> = []): void {
    for (const { inDisplayOrder } of miniGops) for (const { packet } of inDisplayOrder) this.#starts?.add(packet.pts);
  }
}
