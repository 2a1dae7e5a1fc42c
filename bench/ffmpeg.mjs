import { chmodSync } from 'node:fs';
import { createRequire } from 'node:module';
import { execa, execaSync } from 'execa';

// The same order as hushcut's own, so that the baselines run on the ffmpeg that hushcut uses.
function locate(name) {
  const override = process.env[`HUSHCUT_${name.toUpperCase()}`];
  if (override) return override;
  if (!execaSync(name, ['-version'], { reject: false }).failed) return name;
  const { path } = createRequire(import.meta.url)(`@${name}-installer/${name}`);
  chmodSync(path, 0o755);
  return path;
}

export const ffmpegPath = locate('ffmpeg');
const ffprobePath = locate('ffprobe');

export function ffmpeg(args, options = { stdin: 'ignore' }) {
  return execa(ffmpegPath, ['-hide_banner', '-nostats', '-y', ...args.map(String)], options);
}

export async function ffmpegVersion() {
  const { stdout } = await execa(ffmpegPath, ['-version']);
  return stdout.match(/version (\S+)/)[1];
}

/** The length of each stream of a file, as `{ type, seconds, startSeconds }`. */
export async function streamLengths(path) {
  const { stdout } = await execa(ffprobePath, ['-v', 'error', '-of', 'json', '-show_streams', '-show_format', path]);
  const { streams, format } = JSON.parse(stdout);
  return streams.map((stream) => ({
    type: stream.codec_type,
    seconds: Number(stream.duration ?? format.duration),
    startSeconds: Number(stream.start_time ?? 0),
  }));
}
