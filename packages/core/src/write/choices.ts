import { isLosslessEncoder } from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';
import { defaultVideoEncoder, type WriterPlan, wantsIndexFirst } from './args.js';
import { findSoundRates } from './audio-bit-rates.js';
import { defaultAudioEncoder, setsAudioRate } from './audio-encoder.js';
import type { WriterChoices } from './encoder-choices.js';
import { availableEncoder } from './substitutes.js';

/** Settles what takes a look at the source, or at the ffmpeg in use. */
export async function chooseForWriter(recording: Recording, plan: WriterPlan): Promise<WriterChoices> {
  const { video, container, encoderArgs, copiesVideo, copiedAudio } = plan;
  const audio = plan.audio.filter((track) => !copiedAudio?.includes(track));
  const defaults = new Set([
    ...(copiesVideo || encoderArgs.videoEncoder ? [] : video.map((stream) => defaultVideoEncoder(stream, plan))),
    ...(encoderArgs.audioEncoder ? [] : audio.map((track) => defaultAudioEncoder(track, container))),
  ]);
  const encoders = new Map([...defaults].map((wanted) => [wanted, availableEncoder(wanted, container, recording)]));

  const rated = audio.filter(
    (track) => !isLosslessEncoder(encoderArgs.audioEncoder ?? defaultAudioEncoder(track, container)),
  );
  return {
    encoderFor: (wanted) => encoders.get(wanted) ?? wanted,
    soundRates: await findSoundRates(recording, setsAudioRate(encoderArgs) ? [] : rated),
    isIndexFirst: await wantsIndexFirst(recording, container),
  };
}
