// What Chromium's MediaRecorder writes. It records only in real time, and drops frames on a busy machine, so libvpx is
// given its settings instead: every run then cuts the same frames.
import { hushcut, recipe } from './contenders.mjs';
import { MEETING_CLIP, threeMinutesOf } from './recordings.mjs';
import { encodedShare, memory, size, speedOverRecipe, worstFrame } from './targets.mjs';

const BROWSER = threeMinutesOf({
  ...MEETING_CLIP,
  name: 'browser',
  seconds: 36,
  frameRate: 30,
  groupFrames: 101,
  extension: 'webm',
  videoOptions: [...['-c:v', 'libvpx', '-deadline', 'realtime', '-cpu-used', -8, '-lag-in-frames', 0, '-b:v', '2500k']],
  // With -live, it has no duration and no cues.
  audioOptions: ['-c:a', 'libopus', '-b:a', '128k', '-live', 1],
});

/** WebM takes no H.264, so the recipe writes Matroska. */
function intoMatroska({ run, check }) {
  return {
    run: (fixture, output) => run(fixture, `${output}.mkv`),
    check: (output, fixture) => check(`${output}.mkv`, fixture),
  };
}

export const BROWSER_WORKLOADS = {
  browser: {
    fixture: BROWSER,
    contenders: { recipe: intoMatroska(recipe()), default: hushcut() },
    targets: [
      speedOverRecipe(2, 2.5),
      size(1.2),
      encodedShare,
      worstFrame(40),
      memory('default', 'peak memory of Node'),
    ],
  },
};
