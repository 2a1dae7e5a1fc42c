// What people record: long groups of pictures, low bit rates and a pause every few seconds.
import { checkRoughLength, hushcut, recipe, rivals, soundRecipe } from './contenders.mjs';
import { MEETING, PHONE, PODCAST, SCREEN, VOICE_MEMO } from './recordings.mjs';
import { encodedShare, memory, size, speedOver, timeOver, worstFrame } from './targets.mjs';

export function everyday(fixture, baseline) {
  return {
    fixture,
    contenders: { recipe: baseline, default: hushcut(), ...rivals.contenders },
    targets: [
      speedOver('recipe', 'default', "speed over the recipe's", 4),
      size(1.2),
      ...(fixture.size ? [encodedShare, worstFrame(40)] : []),
      ...rivals.targets,
      memory('default', 'peak memory of Node'),
    ],
  };
}

export const EVERYDAY_WORKLOADS = {
  screen: everyday(SCREEN, recipe()),
  voice: {
    fixture: SCREEN,
    contenders: { default: hushcut(), voice: { ...hushcut('--voice'), check: checkRoughLength } },
    targets: [timeOver('default', 'voice', "`--voice`: time over the default's", 1.25)],
  },
  meeting: everyday(MEETING, recipe()),
  phone: everyday(PHONE, recipe()),
  podcast: everyday(PODCAST, soundRecipe(['-c:a', 'libmp3lame', '-b:a', '128k'])),
  'voice-memo': everyday(VOICE_MEMO, soundRecipe(['-c:a', 'aac', '-b:a', '64k'])),
};
