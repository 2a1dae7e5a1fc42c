// Workloads for the small packages and for start-up. Every contender is a whole process.
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { BIN } from './contenders.mjs';
import { ffmpeg } from './ffmpeg.mjs';
import { MIN_SILENCE_SECONDS, THRESHOLD_DB } from './kept.mjs';
import { HOUR, TALK } from './recordings.mjs';

const JOB = fileURLToPath(new URL('stream-job.mjs', import.meta.url));
const node = (...args) => execa(process.execPath, args);

function checkSilences(found, { soundSpans }) {
  if (Math.abs(found - soundSpans.length) > 1) throw new Error(`Found ${found} of ${soundSpans.length} silences.`);
}

function remux(fixture) {
  return {
    fixture,
    contenders: {
      ffmpeg: {
        run: ({ path }) => ffmpeg(['-i', path, '-map', 0, '-c', 'copy', '-f', 'nut', '-'], { stdio: 'ignore' }),
      },
      'node-alone': { run: ({ path }) => node(JOB, 'pass', path) },
      nut: { run: ({ path }) => node(JOB, 'remux', path) },
    },
    targets: [
      { label: 'time over `ffmpeg -c copy`', value: (of) => of.nut.seconds / of.ffmpeg.seconds, atMost: 2 },
      { label: "time over Node's file streams alone", value: (of) => of.nut.seconds / of['node-alone'].seconds },
    ],
  };
}

const VOICE_SECONDS = 600;
const STARTS = 20;
const starts = (...args) => ({
  async run() {
    for (let count = 0; count < STARTS; count++) await node(...args);
  },
});

export const PART_WORKLOADS = {
  detector: {
    fixture: { from: HOUR, args: ['-f', 's16le'] },
    contenders: {
      silencedetect: {
        async run(fixture) {
          const filter = `silencedetect=n=${THRESHOLD_DB}dB:d=${MIN_SILENCE_SECONDS}`;
          const input = ['-f', 's16le', '-ar', 48000, '-ac', 2, '-i', fixture.path];
          const { stderr } = await ffmpeg([...input, '-af', filter, '-f', 'null', '-']);
          checkSilences(stderr.match(/silence_end/g).length, fixture);
        },
      },
      detector: {
        run: async (fixture) => checkSilences(Number((await node(JOB, 'detect', fixture.path)).stdout), fixture),
      },
    },
    targets: [
      {
        label: 'speed over `silencedetect`',
        value: (of) => of.silencedetect.seconds / of.detector.seconds,
        atLeast: 2.5,
      },
    ],
  },
  'voice-stream': {
    fixture: { from: TALK, args: ['-af', 'aloop=-1:5000000', '-t', VOICE_SECONDS, '-ac', 1, '-f', 's16le'] },
    contenders: {
      voice: {
        async run({ path }) {
          const seconds = Number((await node(JOB, 'voice', path)).stdout);
          if (!(seconds >= VOICE_SECONDS - 1)) throw new Error(`Heard only ${seconds} s.`);
        },
      },
    },
    targets: [{ label: 'speed over real time', value: (of) => VOICE_SECONDS / of.voice.seconds, atLeast: 250 }],
  },
  'nut-raw-frames': remux({ from: TALK, args: ['-t', 20, '-an', '-c:v', 'rawvideo', '-f', 'nut'] }),
  'nut-small-packets': remux({ from: HOUR, args: ['-c', 'copy', '-f', 'nut'] }),
  version: {
    contenders: { node: starts('-e', ''), hushcut: starts(BIN, '--version') },
    targets: [
      {
        label: '`hushcut --version` beyond bare `node`',
        value: (of) => (1000 * (of.hushcut.seconds - of.node.seconds)) / STARTS,
        unit: 'ms',
        atMost: 60,
      },
    ],
  },
};
