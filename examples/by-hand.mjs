// Builds a plain cut, as in docs/architecture.md, with one pipeline(). It gives removeSilence's frames, on the copy route.
// node examples/by-hand.mjs examples/talk.mp4 short.mp4
import { pipeline } from 'node:stream/promises';
import { DetectorStream, openRecording } from '@hushcut/core';
import { Aligner, Cutter, Splicer } from '@hushcut/cut';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';

const [input, output] = process.argv.slice(2);

// Probes the input, and encodes one frame to learn how the frames at a cut can be made to fit.
const recording = await openRecording(input);
const { videoTracks, originSeconds } = recording;
const writer = await recording.createWriter(output);
const cutter = new Cutter({ videoTracks, mode: 'copy' });

await pipeline(
  // ffmpeg: video packets as they are and sound as PCM, in one NUT stream.
  recording.createReader(),
  // From bytes to a header and packets.
  new NutDemuxer(),
  // Puts every track on one clock, with no gaps in the sound.
  new Aligner({ videoTracks, originSeconds }),
  // Listens, and adds decisions to the packets.
  new DetectorStream({ minSilenceSeconds: 0.5 }),
  // Drops and retimes every track alike.
  cutter,
  // Has the frames at each cut encoded, and puts them among the copied ones.
  new Splicer(recording.splicing),
  // Back to bytes. A Transform of your own would go before this.
  new NutMuxer(),
  // ffmpeg: encodes the sound, and writes the file.
  writer,
);

const { keep } = cutter.timeMap.toCutList();
console.log(`${keep.length} spans kept: ${cutter.copiedFrames} frames copied, ${cutter.encodedFrames} encoded`);
