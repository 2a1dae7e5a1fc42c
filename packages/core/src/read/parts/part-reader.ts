import { pipeline } from 'node:stream';
import { finished } from 'node:stream/promises';
import { CutError } from '@hushcut/cut';
import { type AudioStreamInfo, HushcutError, type Message, type VideoStreamInfo } from '@hushcut/ffmpeg';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem } from '@hushcut/nut';
import type { Part, Recording } from '../../job/tracks.js';
import { FileSource } from '../file-source.js';
import { type ReadingPlan, sentVideo } from '../packet-source.js';
import { WHOLE_PACKETS } from './bridge.js';
import { fittedPicture, fittedSound } from './part-fit.js';

export function damagedPart(description: string): HushcutError {
  return new HushcutError('INPUT_DAMAGED', `${description}, so the parts were not joined.\nGet a whole copy of it.`);
}

/** Reads one part as it would be read alone, but into the streams of the joined recording, and judges its damage. */
export class PartReader {
  readonly reader: FileSource;
  /** The joined recording's plan, in this part's tracks. */
  readonly plan: ReadingPlan;
  readonly warnings: Message[] = [];
  readonly #name: string;
  readonly #streamCount: number;

  /** The packets of `bridged`, which are tracks of `whole`, are sent last. */
  constructor(
    whole: Recording,
    part: Part,
    plan: ReadingPlan,
    bridged: readonly AudioStreamInfo[],
    processes: ProcessGroup,
  ) {
    const { source, tracks, place } = part;
    const placeIn = (all: readonly { index: number }[], track: { index: number }): number =>
      all.findIndex(({ index }) => index === track.index);
    const video = plan.video.map((model) =>
      fittedPicture(tracks.video[placeIn(whole.tracks.video, model)] as VideoStreamInfo, model),
    );
    const audio = plan.audio.map((model) =>
      fittedSound(tracks.audio[placeIn(whole.tracks.audio, model)] as AudioStreamInfo, model),
    );
    const own = (track: AudioStreamInfo): AudioStreamInfo => audio[placeIn(plan.audio, track)] as AudioStreamInfo;
    const copiedAudio = (plan.copiedAudio ?? []).map((copied) => ({ ...copied, track: own(copied.track) }));
    this.plan = { ...plan, video, audio, copiedAudio, alsoCoded: bridged.map(own) };
    this.#name = source.name;
    this.#streamCount = sentVideo(plan).length + audio.length + copiedAudio.length;
    const recording = {
      ...part,
      source: place.continues ? { ...source, args: [...WHOLE_PACKETS, ...source.args] } : source,
      hwaccel: whole.hwaccel,
      onMessage: (message: Message) => void this.warnings.push(message),
    };
    this.reader = new FileSource(recording, this.plan, processes);
  }

  /** The part's NUT items, as ffmpeg gives them. Throws at their end if the part is damaged. */
  async *items(): AsyncGenerator<NutItem> {
    const { reader } = this;
    // The aligner is here only to measure what was read.
    const { aligner } = reader;
    const demuxer = pipeline(reader.start(), new NutDemuxer(), () => {});
    const aligned = finished(aligner.resume());
    const followed = reader.follow(aligned, () => true);
    followed.catch((error: Error) => demuxer.destroy(error));
    try {
      for await (const item of demuxer as AsyncIterable<NutItem>) {
        if (item.kind === 'header') aligner.write({ ...item, streams: item.streams.slice(0, this.#streamCount) });
        else if (item.streamIndex < this.#streamCount) aligner.write(item);
        if (aligner.errored) break;
        yield item;
        if (aligner.writableNeedDrain) await new Promise((resolve) => setImmediate(resolve));
      }
      aligner.end();
      await followed;
    } catch (error) {
      if (error instanceof CutError) throw new CutError(error.code, `in ${this.#name}, ${error.message}`);
      throw error;
    }
    const damage = await reader.findDamage();
    if (damage) throw damagedPart(`${this.#name} ${damage}`);
  }
}
