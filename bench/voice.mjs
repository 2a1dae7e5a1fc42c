// The options that people add to an everyday recording, against the recipe for the same job.
import { checkRoughLength, hushcut, recipe, soundRecipe } from './contenders.mjs';
import { PODCAST, SCREEN } from './recordings.mjs';
import { memory, size, speedOverRecipe } from './targets.mjs';

const MP3 = ['-c:a', 'libmp3lame', '-b:a', '128k'];

function withVoice(fixture, baseline, speeds, ...flags) {
  return {
    fixture,
    contenders: { recipe: baseline, default: { ...hushcut('--voice', ...flags), check: checkRoughLength } },
    targets: [speedOverRecipe(...speeds), size(1.2), memory('default', 'peak memory of Node')],
  };
}

// The podcast's channels have one voice at two gains, each with its own hiss and coding noise.
export const VOICE_WORKLOADS = {
  'podcast-voice': withVoice(PODCAST, soundRecipe(MP3), [3, 5]),
  'podcast-loudness': withVoice(PODCAST, soundRecipe(MP3, ['loudnorm=I=-16']), [2.5, 6], '--loudness', '-16'),
  // The camera is in the right 27% of the picture.
  'screen-motion': withVoice(SCREEN, recipe(), [3, 5], '--motion', '--motion-area', '0,0,72%,100%'),
};
