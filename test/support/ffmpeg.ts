import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import { afterAll } from 'vitest';

// The same order as hushcut's own, so that fixtures are made and checked by the ffmpeg under test.
function locate(name) {
  const override = process.env[`HUSHCUT_${name.toUpperCase()}`];
  if (override) return override;
  if (!execaSync(name, ['-version'], { reject: false }).failed) return name;
  const { path } = createRequire(import.meta.url)(`@${name}-installer/${name}`);
  chmodSync(path, 0o755);
  return path;
}

// A static build crashes when it loads the system's character set converters, as it does for MPEG-TS.
const env = { GCONV_PATH: '/nonexistent' };

export const ffmpegPath = locate('ffmpeg');
export const ffprobePath = locate('ffprobe');

/** Runs ffmpeg, logging warnings and worse. Resolves to its stdout as a Buffer and its log as text. */
export async function ffmpeg(args, options = {}) {
  const { stdout, stderr } = await execa(ffmpegPath, ['-hide_banner', '-v', 'warning', '-y', ...args.map(String)], {
    env,
    encoding: 'buffer',
    maxBuffer: 2 ** 31,
    stripFinalNewline: false,
    ...(options.input ? {} : { stdin: 'ignore' }),
    ...options,
  });
  return { stdout: Buffer.from(stdout.buffer, stdout.byteOffset, stdout.length), log: Buffer.from(stderr).toString() };
}

/** Runs ffprobe and parses its JSON. */
export async function ffprobe(file, args = ['-show_format', '-show_streams', '-show_chapters']) {
  const { stdout } = await execa(ffprobePath, ['-v', 'error', '-of', 'json', ...args, `file:${file}`], { env });
  return JSON.parse(stdout);
}

/** A folder that is removed after the test file has run. Returns a function from file name to path. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hushcut-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '') => join(folder, name);
}
