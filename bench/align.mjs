// Three MP3s of one event, of which two began 2 and 8 minutes late.
import { fileURLToPath } from 'node:url';
import { measuredNode } from './contenders.mjs';
import { ffmpeg } from './ffmpeg.mjs';
import { PODCAST } from './recordings.mjs';
import { memory, timeOver } from './targets.mjs';

const JOB = fileURLToPath(new URL('align-job.mjs', import.meta.url));
const LATE_SECONDS = [120, 480];

function onThreeFiles(run) {
  const late = (output) => LATE_SECONDS.map((seconds) => `${output}.late-${seconds}.mp3`);
  return {
    async prepare({ path }, output) {
      for (const [at, file] of late(output).entries())
        await ffmpeg(['-ss', LATE_SECONDS[at], '-i', path, '-c', 'copy', file]);
    },
    run: ({ path }, output) => run([path, ...late(output)], output),
  };
}

export const ALIGN_WORKLOADS = {
  align: {
    fixture: { ...PODCAST, name: 'interview', seconds: 3600 },
    contenders: {
      decode: onThreeFiles((files) => Promise.all(files.map((file) => ffmpeg(['-i', file, '-f', 'null', '-'])))),
      align: onThreeFiles((files, output) => measuredNode([JOB, output, ...files])),
    },
    targets: [
      timeOver('decode', 'align', 'time over decoding the three at once', 2),
      memory('align', 'peak memory of Node'),
    ],
  },
};
