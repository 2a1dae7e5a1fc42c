import { seededRandom } from './sound.mjs';

const SLIDE_SECONDS = 9;
const WORDS = `the a of and with before after every each our next last quarter release budget customer stream latency
  review design measure result team plan risk cost growth support improves replaces follows needs shows`.split(/\s+/);

const lavfi = (graph) => ['-f', 'lavfi', '-i', graph];

function cameraInput(media) {
  return media ? ['-stream_loop', -1, '-i', media.cameraPath] : lavfi('testsrc2=size=640x360:rate=30');
}

/** Filters that draw a title and seven points on each frame, in other words each time. */
function slideText({ seed, seconds }) {
  const random = seededRandom(seed + 2);
  const phrase = (length) => Array.from({ length }, () => WORDS[Math.floor(random() * WORDS.length)]).join(' ');
  return Array.from({ length: Math.ceil(seconds / SLIDE_SECONDS) }, (_, slide) => {
    const draw = (text, style) => `drawtext=text='${text}':${style}:enable='eq(n,${slide})'`;
    const points = Array.from({ length: 7 }, (_, line) =>
      draw(`- ${phrase(6 + (line % 3))}`, `x=120:y=${250 + 100 * line}:fontsize=42:fontcolor=0x202020`),
    );
    return [draw(phrase(4).toUpperCase(), 'x=100:y=50:fontsize=68:fontcolor=white'), ...points];
  }).flat();
}

/** By a spec's `picture`: ffmpeg's inputs, and the graph that makes the frames from them. */
export const PICTURES = {
  pattern: ({ size, frameRate }) => ({ inputs: lavfi(`testsrc2=size=${size}:rate=${frameRate}`), graph: '[0:v]null' }),
  camera: ({ size, frameRate }, media) => ({
    inputs: cameraInput(media),
    graph: `[0:v]fps=${frameRate},scale=${size.replace('x', ':')}`,
  }),
  slides(spec, media) {
    const slides = ['drawbox=h=160:color=0x1f3a5f:t=fill', ...slideText(spec), `fps=${spec.frameRate}`];
    return {
      inputs: [...lavfi(`color=0xf8f8f4:size=${spec.size}:rate=1/${SLIDE_SECONDS}`), ...cameraInput(media)],
      graph: `[0:v]${slides.join(',')}[slides];[1:v]scale=480:270[camera];[slides][camera]overlay=W-w-32:H-h-32`,
    };
  },
};
