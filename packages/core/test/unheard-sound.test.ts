import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { once } from '../../../test/support/once.js';
import { matrix } from '../../../test/support/tiers.js';
import { detectSilence, removeSilence } from '../src/index.js';

const path = scratchFolder();
const tone = (when, level = 0.2) => `${level}*sin(2500*t)*(${when})`;
const hiss = (level) => `${level}*(2*random(0)-1)`;
/** The host talks, and later types, too softly to count. */
const HOST = `${tone('lt(t,2)')}+${tone('between(t,3,4)', 0.002)}`;
const TRACKS = {
  guest: `${tone('between(t,4,7)', 0.02)}+${tone('lt(t,2)', 0.002)}+${hiss(0.001)}`,
  noise: hiss(0.1),
  'louder copy': `4*(${HOST})`,
  silence: '0',
};

const recording = once(async () => {
  const sounds = [HOST, ...Object.values(TRACKS)];
  const inputs = sounds.flatMap((sound) => ['-f', 'lavfi', '-i', `aevalsrc='${sound}':s=8000:d=8`]);
  await ffmpeg([...inputs, ...sounds.flatMap((_, at) => ['-map', at]), '-c:a', 'flac', path('tracks.mka')]);
  return path('tracks.mka');
});

async function warningsOf(job, options) {
  const warnings = [];
  const onMessage = ({ code, text }) => code === 'UNHEARD_SOUND' && warnings.push(text);
  await job({ input: await recording(), onMessage, audioTracks: [0], ...options });
  return warnings;
}

test.each(
  matrix([
    ['a plain cut', removeSilence, { output: path('plain.mka') }],
    ['a cut that measures first', removeSilence, { output: path('auto.mka'), thresholdDb: 'auto' }],
    ['a cut that speeds pauses up', removeSilence, { output: path('sped.mka'), silentSpeed: 8 }],
    ['detecting', detectSilence, {}],
    ['detecting that measures first', detectSilence, { thresholdDb: 'auto' }],
  ]),
)('%s warns once of the guest, and not of noise or a copy', async (_name, job, options) => {
  expect(await warningsOf(job, options)).toEqual([
    expect.stringMatching(/take (2\.[89]|3\.0) s of sound from audio track 1 of .*tracks.mka.*\n.*leave out -a/),
  ]);
});

test.each(
  matrix([
    { audioTracks: undefined },
    { audioTracks: [0, 1] },
    { keep: [{ start: 4, end: 7 }] },
    { cut: [{ start: 4, end: 7 }] },
    { cutList: { version: 1, keep: [{ start: 0, end: 2 }] } },
  ]),
)('there is no warning where the guest is kept, or cut on purpose: %j', async (options) => {
  expect(await warningsOf(detectSilence, options)).toEqual([]);
});
