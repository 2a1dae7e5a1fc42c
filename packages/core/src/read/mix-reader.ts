import { Duplex, PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { DEFAULT_THRESHOLD_DB } from '@hushcut/decide/internal';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { toSeconds } from '@hushcut/timeline';
import { timeOn } from '@hushcut/timeline/internal';
import { asPartOf, type Mix, type Voice } from '../job/mix.js';
import type { NumberedTrack } from '../job/tracks.js';
import { Gatherer } from '../mix/gatherer.js';
import { Reader, type ReadingPlan, sentVideo } from './reader.js';
import { LEAST_LOST_SECONDS } from './unheard-sound.js';

/** Reads the picture, and each voice with an ffmpeg of its own. Its stream has the voices in place of the mix. */
export class MixReader extends Reader {
  override readonly listened: readonly NumberedTrack[];
  override readonly unlistened: readonly NumberedTrack[] = [];
  readonly #mix: Mix;
  readonly #processes: ProcessGroup;
  readonly #voices: readonly { readonly voice: Voice; readonly reader: Reader; readonly items: PassThrough }[];
  readonly #gatherer: Gatherer;
  readonly #videoCount: number;
  readonly #readsPicture: boolean;
  #following: Promise<unknown> | undefined;

  constructor(mix: Mix, plan: ReadingPlan, processes: ProcessGroup) {
    const { main, voices } = mix;
    // A video's own sound is read to tell what is lost with it.
    const audio = main.tracks.video.length > 0 ? main.tracks.listened.slice(0, 1) : [];
    super({ ...main, tracks: { ...main.tracks, listened: [] } }, { ...plan, audio, isOnlyMeasured: true }, processes);
    this.#mix = mix;
    this.#processes = processes;
    this.#videoCount = sentVideo(plan).length;
    this.#readsPicture = this.#videoCount + audio.length > 0;
    this.listened = voices.map((_, track) => ({ track, streamIndex: this.#videoCount + track }));
    this.#voices = voices.map((voice) => {
      const audio = [asPartOf(voice.track, plan.audio.at(-1))];
      const reading = { video: [], videoForm: 'unread', audio, canRetry: false } as const;
      const recording = { ...voice.recording, tracks: { ...voice.recording.tracks, listened: [voice.track] } };
      const items = new PassThrough({ objectMode: true, highWaterMark: 2 });
      return { voice, reader: new Reader(recording, reading, processes), items };
    });
    this.#gatherer = new Gatherer(
      this.#voices.map(({ items }) => items),
      () => super.endFlicks,
    );
  }

  override get endFlicks(): number {
    return this.#gatherer.endFlicks;
  }

  override open(): ReturnType<Reader['open']> {
    const { signal } = this.#processes;
    const flows = this.#voices.map(({ reader, items }) =>
      reader.follow(pipeline([...reader.open(), items], { signal })),
    );
    this.#following = Promise.all(flows);
    const picture = this.#readsPicture ? super.open() : [Readable.from([{ kind: 'header', streams: [] }])];
    return [...picture, Duplex.from((items) => this.#gatherer.gather(items))];
  }

  override async follow(flow: Promise<void>, hasResult?: () => boolean): Promise<void> {
    await Promise.all([this.#readsPicture ? super.follow(flow, hasResult) : flow, this.#following]);
  }

  override async findDamage(): Promise<string | undefined> {
    const { main } = this.#mix;
    let damage = this.#readsPicture ? await super.findDamage() : undefined;
    for (const { voice, reader } of this.#voices) {
      const { source } = voice.recording;
      const own = await reader.findDamage();
      if (own) damage ??= source === main.source ? own : `is mixed with ${source.name}, which ${own}`;
      if ((reader.retimer?.lostLeadSeconds ?? 0) < LEAST_LOST_SECONDS) continue;
      const lead = `the first ${(-timeOn(voice.recording.clock, 0)).toFixed(1)} s of ${source.name}`;
      this.#warn(`left out ${lead}, sound and all: ${main.source.name} had not begun.`);
    }
    this.#warnOfReplacedSound();
    return damage;
  }

  #warnOfReplacedSound(): void {
    const covered = this.#voices.map(({ voice, reader }) => ({
      start: Math.max(0, timeOn(voice.recording.clock, 0)),
      end: toSeconds(reader.endFlicks),
    }));
    const seconds = this.unheardSound?.lostSeconds(this.#videoCount, [], covered, DEFAULT_THRESHOLD_DB) ?? 0;
    if (seconds < LEAST_LOST_SECONDS) return;
    const sound = `${seconds.toFixed(1)} s of sound that only ${this.#mix.main.source.name} recorded`;
    this.#warn(`left out ${sound}: the sound files had not begun, or had ended.`);
  }

  #warn(text: string): void {
    this.#mix.main.onMessage?.({ level: 'warning', text });
  }
}
