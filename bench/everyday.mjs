// What people record: long groups of pictures, low bit rates and a pause every few seconds.
import { checkRoughLength, hushcut, recipe, rivals, soundRecipe } from './contenders.mjs';
import { ANDROID, MEETING, PHONE, PODCAST, SCREEN, VOICE_MEMO } from './recordings.mjs';
import { encodedShare, memory, size, speedOverRecipe, timeOver, worstFrame } from './targets.mjs';

export function everyday(fixture, baseline, speeds = [4]) {
  return {
    fixture,
    contenders: { recipe: baseline, default: hushcut(), ...rivals.contenders },
    targets: [
      speedOverRecipe(...speeds),
      size(1.2),
      ...(fixture.size ? [encodedShare, worstFrame(40)] : []),
      ...rivals.targets,
      memory('default', 'peak memory of Node'),
    ],
  };
}

export const EVERYDAY_WORKLOADS = {
  android: everyday(ANDROID, recipe(), [12, 15]),
  screen: everyday(SCREEN, recipe(), [5, 8]),
  voice: {
    fixture: SCREEN,
    contenders: { default: hushcut(), voice: { ...hushcut('--voice'), check: checkRoughLength } },
    targets: [timeOver('default', 'voice', "`--voice`: time over the default's", 1.25)],
  },
  meeting: everyday(MEETING, recipe(), [5, 8]),
  phone: everyday(PHONE, recipe()),
  podcast: everyday(PODCAST, soundRecipe(['-c:a', 'libmp3lame', '-b:a', '128k'])),
  'voice-memo': everyday(VOICE_MEMO, soundRecipe(['-c:a', 'aac', '-b:a', '64k'])),
};
