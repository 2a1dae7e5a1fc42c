// What an iPhone records, with and without HDR.
import { APPLE_X265 } from '../test/support/apple.mjs';
import { addDolbyVision } from '../test/support/dolby.mjs';
import { recipe } from './contenders.mjs';
import { everyday } from './everyday.mjs';
import { PHONE, PHONE_CLIP } from './recordings.mjs';

const X265 = ['-c:v', 'libx265', '-preset', 'veryfast', '-x265-params', `log-level=error:${APPLE_X265}`, '-b:v', '8M'];
const HLG = ['-color_primaries', 'bt2020', '-color_trc', 'arib-std-b67', '-colorspace', 'bt2020nc'];

function phone(name, look) {
  const loops = { ...PHONE_CLIP, seconds: 6.4, groupFrames: 32, videoOptions: [...X265, ...look] };
  return { ...PHONE, ...loops, name, loops, seconds: 192 };
}

const HDR_PHONE = phone('hlg-phone', ['-pix_fmt', 'yuv420p10le', ...HLG]);

export const APPLE_WORKLOADS = {
  'apple-phone': everyday(phone('apple-phone', ['-pix_fmt', 'yuv420p']), recipe(), [5, 5]),
  iphone: everyday(
    { from: HDR_PHONE, name: 'iphone', size: HDR_PHONE.size, convert: addDolbyVision },
    recipe(),
    [5, 5],
  ),
};
