import { defaultAudioEncoder, setsAudioRate } from '../args/audio-encoder.js';
import { defaultVideoEncoder, type WriterChoices, type WriterPlan } from '../args/writer.js';
import type { Job } from '../job.js';
import { wantsIndexFirst } from '../output/index-place.js';
import { availableEncoder } from '../output/stand-ins.js';
import { findSoundRates } from '../probe/sound-rates.js';

/** Settles what takes a look at the source, or at the ffmpeg in use. */
export async function chooseForWriter(job: Job, plan: WriterPlan): Promise<WriterChoices> {
  const { video, audio, container, encoderArgs, copiesVideo } = plan;
  const defaults = new Set([
    ...(copiesVideo || encoderArgs.videoEncoder ? [] : video.map((stream) => defaultVideoEncoder(stream, plan))),
    ...(encoderArgs.audioEncoder ? [] : audio.map((track) => defaultAudioEncoder(track, container))),
  ]);
  const encoders = new Map<string, string>();
  for (const wanted of defaults) encoders.set(wanted, await availableEncoder(wanted, container, job));

  const rated = audio.filter(
    (track) => !/^(pcm_|flac|alac)/.test(encoderArgs.audioEncoder ?? defaultAudioEncoder(track, container)),
  );
  return {
    encoderFor: (wanted) => encoders.get(wanted) ?? wanted,
    soundRates: await findSoundRates(job, setsAudioRate(encoderArgs) ? [] : rated),
    isIndexFirst: await wantsIndexFirst(job, container),
  };
}
