import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { probe, removeSilence, streamFfmpeg } from '@hushcut/core';
import { Aligner, Cutter } from '@hushcut/cut';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { FLICKS_PER_SECOND, toFlicks } from '@hushcut/timeline';
import { ffmpeg } from './ffmpeg.mjs';

const valueAfter = (args, flag) => args[args.indexOf(flag) + 1];

/** Runs hushcut once, to learn its cuts and its very commands. */
async function observe(input, output) {
  const commands = [];
  const note = ({ command }) => commands.push(command.slice(1));
  subscribe('hushcut:process:start', note);
  const { cutList } = await removeSilence({ input, output });
  unsubscribe('hushcut:process:start', note);
  await rm(output);
  const find = (...words) => commands.find((args) => words.every((word) => args.includes(word)));
  return { cutList, reader: find('-write_index'), seam: find('pipe:0', 'pipe:1'), writer: find('-progress') };
}

/** Writes the packets of every seam, lead-in included, to one NUT file. */
async function gatherSeams(input, { cutList, reader }, path) {
  const [{ codec, frameRate }] = (await probe(input)).streams;
  const videoTracks = [{ codec, frameRate }];
  const decisions = cutList.keep
    .flatMap(({ start, end }) => [
      [start + 1e-5, 0],
      [end - 1e-5, 1],
    ])
    .concat([[Number.POSITIVE_INFINITY, 0]])
    .map(([seconds, speed]) => ({ kind: 'decision', untilFlicks: toFlicks(seconds), speed }));
  await pipeline(
    streamFfmpeg(reader),
    new NutDemuxer(),
    new Aligner({ videoTracks, originSeconds: Number(valueAfter(reader, '-output_ts_offset')) }),
    async function* decide(items) {
      for await (const item of items) yield* item.kind === 'header' ? [item, ...decisions] : [item];
    },
    new Cutter({ videoTracks, mode: 'copy' }),
    async function* keepSeams(items) {
      const timeBase = { num: 1, den: FLICKS_PER_SECOND };
      for await (const item of items) {
        if (item.kind === 'header') yield { kind: 'header', streams: [{ ...item.streams[0], timeBase }] };
        if (item.kind === 'seam') yield* item.packets;
      }
    },
    new NutMuxer(),
    createWriteStream(path),
  );
}

/**
 * The work that nobody can avoid, with the cuts known beforehand and no Node in between: one ffmpeg reads the file,
 * copies the video and encodes the kept sound, while a second encodes all the seams in a single run.
 */
export function floor() {
  let soundArgs;
  let seamArgs;
  return {
    async prepare({ path }, output) {
      const observed = await observe(path, output);
      const seams = `${output}.nut`;
      await gatherSeams(path, observed, seams);
      const wanted = observed.cutList.keep.map(({ start, end }) => `between(t,${start},${end})`).join('+');
      const coding = ['-c:a:0', '-b:a:0', '-aac_coder:a:0'].flatMap((flag) => [
        flag,
        valueAfter(observed.writer, flag),
      ]);
      soundArgs = ['-v', 'error', '-i', path, '-c:v', 'copy', '-af', `aselect='${wanted}',asetpts=N/SR/TB`, ...coding];
      seamArgs = observed.seam.map((arg) => (arg === 'pipe:0' ? seams : arg));
    },
    async run(_fixture, output) {
      await Promise.all([ffmpeg([...soundArgs, output]), ffmpeg(seamArgs, { stdin: 'ignore', stdout: 'ignore' })]);
    },
  };
}
