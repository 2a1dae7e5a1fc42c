// A shared screen as Zoom codes it: long-term references, and half a minute or more between keyframes.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hushcut, recipe } from './contenders.mjs';
import { ffmpeg } from './ffmpeg.mjs';
import { cached } from './fixture.mjs';
import { longTermRewriter, sharedScreen } from './long-term.mjs';
import { PICTURES } from './pictures.mjs';
import { MEETING_CLIP } from './recordings.mjs';
import { planSound } from './sound.mjs';
import { encodedShare, memory, size, speedOverRecipe, worstFrame } from './targets.mjs';

const START_CODE = '\0\0\x01';
/** A slide lasts 9 s. */
const SCREEN_FRAMES = 225;
const X264 = 'bframes=0:ref=1:dpb-size=5:weightp=0:scenecut=0:keyint=900:qp=26';

/** The earlier screen is also renewed during pauses, so cuts lose it, and the rest of its slide must be encoded. */
function planOf(spec, loopFrames) {
  const spans = planSound(spec);
  const isPause = (frame) =>
    !spans.some(({ start, end }) => frame / spec.frameRate > start && frame / spec.frameRate < end);
  let frame = -1;
  let keyframe = 0;
  const isRenewed = (count) => loopFrames > 1 && isPause(keyframe + count);
  const plan = sharedScreen({ screenFrames: SCREEN_FRAMES, loopFrames, isRenewed });
  return (count) => {
    keyframe = ++frame - count;
    return plan(count);
  };
}

/** Slides beside an animation that repeats every `loopFrames`, so that the earlier screen is a true match. */
async function drawScreen(spec, loopFrames) {
  const { inputs, graph } = PICTURES.slides({ ...spec, size: '1920x1080' });
  const looped = graph.replace('[1:v]', `[1:v]fps=${spec.frameRate},loop=-1:${loopFrames},`);
  const filters = `${looped},trim=duration=${spec.seconds},scale=${spec.size.replace('x', ':')},format=yuv420p`;
  const encoding = ['-filter_complex', filters, '-c:v', 'libx264', '-preset', 'veryfast', '-x264-params', X264];
  const rewriter = await readFile(new URL('long-term.mjs', import.meta.url), 'utf8');
  return cached('long-term-#.mp4', [encoding, rewriter, `${planOf}`, planSound(spec)], async (path) => {
    const options = { stdin: 'ignore', encoding: 'buffer', stripFinalNewline: false };
    const { stdout } = await ffmpeg(['-v', 'error', ...inputs, ...encoding, '-f', 'h264', '-'], options);
    const rewrite = longTermRewriter(planOf(spec, loopFrames));
    const units = Buffer.from(stdout).toString('latin1').split(START_CODE).slice(1);
    const rewritten = units.map((unit) => rewrite(Buffer.from(unit.replace(/\0+$/, ''), 'latin1')));
    const input = Buffer.concat(rewritten.flatMap((unit) => [Buffer.from(`\0${START_CODE}`), unit]));
    await ffmpeg(['-v', 'error', '-r', spec.frameRate, '-f', 'h264', '-i', '-', '-c', 'copy', '-f', 'mp4', path], {
      input,
    });
  });
}

const STILL = {
  ...MEETING_CLIP,
  name: 'zoom',
  seconds: 180,
  size: '960x544',
  async pictureFile(media) {
    const sample = media && join(dirname(media.cameraPath), 'recorders', 'long-term-references.mp4');
    return sample && existsSync(sample) ? sample : drawScreen(STILL, 1);
  },
};
const BUSY = { ...MEETING_CLIP, name: 'zoom-busy', seconds: 180, pictureFile: () => drawScreen(BUSY, 15) };

function zoom(fixture) {
  return {
    fixture,
    contenders: { recipe: recipe(), default: hushcut() },
    targets: [
      speedOverRecipe(2.5, 4),
      size(1.2),
      encodedShare,
      worstFrame(40),
      memory('default', 'peak memory of Node'),
    ],
  };
}

export const ZOOM_WORKLOADS = { zoom: zoom(STILL), 'zoom-busy': zoom(BUSY) };
