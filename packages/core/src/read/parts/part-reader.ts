import { pipeline } from 'node:stream';
import { finished } from 'node:stream/promises';
import { CutError } from '@hushcut/cut';
import { type AudioStreamInfo, HushcutError, type VideoStreamInfo } from '@hushcut/ffmpeg';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem } from '@hushcut/nut';
import { type Part, placeIn, type Tracks } from '../../job/tracks.js';
import { FileSource } from '../file-source.js';
import { type ReadingPlan, sentVideo } from '../packet-source.js';
import { WHOLE_PACKETS } from './bridge.js';
import { fittedPicture, fittedSound } from './part-fit.js';

export function damagedPart(description: string): HushcutError {
  return new HushcutError('INPUT_DAMAGED', `${description}, so the parts were not joined.\nGet a whole copy of it.`);
}

/** A plan for the `joined` tracks, in a part's own. The packets of `bridged` are sent last. */
export function planOfPart(
  { tracks }: Part,
  joined: Tracks,
  plan: ReadingPlan,
  bridged: AudioStreamInfo[],
): ReadingPlan {
  const video = plan.video.map((model) =>
    fittedPicture(tracks.video[placeIn(joined.video, model)] as VideoStreamInfo, model),
  );
  const audio = plan.audio.map((model) =>
    fittedSound(tracks.audio[placeIn(joined.audio, model)] as AudioStreamInfo, model),
  );
  const own = (track: AudioStreamInfo): AudioStreamInfo => audio[placeIn(plan.audio, track)] as AudioStreamInfo;
  const copiedAudio = (plan.copiedAudio ?? []).map((copied) => ({ ...copied, track: own(copied.track) }));
  return { ...plan, video, audio, copiedAudio, alsoCoded: bridged.map(own) };
}

/** A part's NUT items, as ffmpeg gives them when it is read alone. Throws at their end if it is damaged. */
export async function* readPart(part: Part, plan: ReadingPlan, processes: ProcessGroup): AsyncGenerator<NutItem> {
  const { source, place } = part;
  const unhidden = { ...part, source: { ...source, args: [...WHOLE_PACKETS, ...source.args] } };
  const reader = new FileSource(place.continues ? unhidden : part, plan, processes);
  const streamCount = sentVideo(plan).length + plan.audio.length + (plan.copiedAudio?.length ?? 0);
  // The aligner is here only to measure what was read.
  const { aligner } = reader;
  const demuxer = pipeline(reader.start(), new NutDemuxer(), () => {});
  const aligned = finished(aligner.resume());
  const followed = reader.follow(aligned, () => true);
  followed.catch((error: Error) => demuxer.destroy(error));
  try {
    for await (const item of demuxer as AsyncIterable<NutItem>) {
      if (item.kind === 'header') aligner.write({ ...item, streams: item.streams.slice(0, streamCount) });
      else if (item.streamIndex < streamCount) aligner.write(item);
      if (aligner.errored) break;
      yield item;
      if (aligner.writableNeedDrain) await new Promise((resolve) => setImmediate(resolve));
    }
    aligner.end();
    await followed;
  } catch (error) {
    if (error instanceof CutError) throw new CutError(error.code, `in ${source.name}, ${error.message}`);
    throw error;
  }
  const damage = await reader.findDamage();
  if (damage) throw damagedPart(`${source.name} ${damage}`);
}
