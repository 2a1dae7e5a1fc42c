import { hushcut } from './contenders.mjs';
import { CLIP, SMALL, TALK } from './recordings.mjs';

const UHD = { ...CLIP, size: '3840x2160', seconds: 2, videoOptions: [...CLIP.videoOptions, '-b:v', '45M'] };

const spans = (...pairs) => pairs.map(([start, end]) => ({ start, end }));
const speech = (seconds) => ({ ...SMALL, loops: SMALL, seconds, soundSpans: spans([0, seconds - 2]) });
const silence = (seconds) => ({ ...SMALL, loops: SMALL, seconds, soundSpans: spans([0, 1], [seconds - 1, seconds]) });

/** The same kind of recording at two lengths, one ten times the other. */
function tenfold(short, long) {
  return {
    contenders: { short: { ...hushcut(), fixture: short }, long: { ...hushcut(), fixture: long } },
    targets: [
      { label: 'peak memory, long over short', value: (of) => of.long.peakBytes / of.short.peakBytes, atMost: 1.2 },
      { label: 'time, long over short', value: (of) => of.long.seconds / of.short.seconds, atMost: 11 },
    ],
  };
}

export const SCALE_WORKLOADS = {
  'ten-times': tenfold(TALK, { ...TALK, seconds: 1200 }),
  'hour-of-speech': tenfold(speech(360), speech(3600)),
  'hour-of-silence': tenfold(silence(360), silence(3600)),
  '4k': {
    // The first pause is just too short to cut, so all of it is held and then kept.
    fixture: {
      ...UHD,
      loops: UHD,
      seconds: 28,
      minSilenceSeconds: 10,
      soundSpans: spans([0, 1], [10.8, 12], [27, 28]),
    },
    contenders: { copy: hushcut('-d', '10'), encode: hushcut('-d', '10', '--reencode') },
    targets: ['copy', 'encode'].map((route) => ({
      label: `\`-d 10\`, ${route} route: peak memory of Node`,
      value: (of) => of[route].peakBytes / 1e6,
      unit: 'MB',
      atMost: 300,
    })),
  },
};
