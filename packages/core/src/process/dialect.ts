import { text } from 'node:stream/consumers';
import type { JobContext } from '../message.js';
import { startChild } from './child.js';
import { locate } from './locate.js';

/** The flags that differ between versions of ffmpeg. */
export interface Dialect {
  /** Output options: keep every frame at its own time (`passthrough`), or make the rate constant (`cfr`). */
  frameTiming(mode: 'passthrough' | 'cfr'): string[];
  /** Options that mark a copied video stream as turned clockwise. */
  rotation(videoIndex: number, clockwiseDegrees: number): { input: string[]; output: string[] };
}

function dialectOf(libavformatMajor: number): Dialect {
  const isSixOrLater = libavformatMajor >= 60;
  return {
    frameTiming: (mode) => [isSixOrLater ? '-fps_mode' : '-vsync', mode],
    rotation(videoIndex, clockwiseDegrees) {
      if (isSixOrLater) return { input: [`-display_rotation:v:${videoIndex}`, `${-clockwiseDegrees}`], output: [] };
      return { input: [], output: [`-metadata:s:v:${videoIndex}`, `rotate=${360 - clockwiseDegrees}`] };
    },
  };
}

const dialectsByPath = new Map<string, Dialect>();

/** Asks the ffmpeg in use for its version, the first time. */
export async function loadDialect(context: JobContext): Promise<Dialect> {
  const { path, isBundled } = locate('ffmpeg');
  const known = dialectsByPath.get(path);
  if (known) return known;

  const child = startChild('ffmpeg', ['-version'], { ...context, stdout: 'pipe' });
  const [version, outcome] = await Promise.all([text(child.stdout).catch(() => ''), child.ended]);
  context.signal?.throwIfAborted();
  // Builds from git have no release number, but their libraries always have one.
  const major = /^libavformat\s+(\d+)/m.exec(version)?.[1];
  if (!major) throw child.error({ ...outcome, lastLines: [...outcome.lastLines, `${path} did not report a version`] });
  if (isBundled && !dialectsByPath.has(path)) {
    context.onMessage?.({
      level: 'warning',
      text: 'using the bundled ffmpeg, which dates from 2018. Install a current one for more formats and its security fixes.',
    });
  }
  const dialect = dialectOf(Number(major));
  dialectsByPath.set(path, dialect);
  return dialect;
}
