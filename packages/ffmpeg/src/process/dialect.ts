import { text } from 'node:stream/consumers';
import type { JobContext } from '../message.js';
import type { Rational } from '../probe/types.js';
import { startChild } from './child.js';
import { locate } from './locate.js';

/** The flags that differ between versions of ffmpeg. */
export type Dialect = ReturnType<typeof dialectOf>;

/**
 * Before version 5, the last frame has no duration on a fine time base, and MP4's edit list then hides it. Given
 * `ticks_per_frame`, the muxer makes it last the square of that many ticks, if the rate this implies is under 1000.
 */
function squareClock({ num, den }: Rational): Record<string, string | number> {
  const root = Math.max(1, Math.floor(Math.min(Math.sqrt(1e6 / num), (999 * den) / num)));
  return { enc_time_base: `${den}:${num * root ** 2}`, ticks_per_frame: root };
}

/**
 * Older versions give the first frame at a new rate a time that is too late by the ratio of the rates, which is at least
 * 48 to 44.1. The muxer then holds every later frame at that time. Without a time, it follows the one before. If the
 * channels change too, it is the first frame of a new graph.
 */
const STEADY_MP3_CLOCK = "asetpts='if(gt(PTS,if(N,1.08*PREV_INPTS)+0.05/TB),NAN,PTS)'";

function dialectOf(libavformatMajor: number, minor: number, encoders: ReadonlySet<string>) {
  const isSixOrLater = libavformatMajor >= 60;
  const isFiveOrLater = libavformatMajor >= 59;
  const isFiveOneOrLater = isSixOrLater || (isFiveOrLater && minor >= 27);
  return {
    /** The names of this build's encoders. */
    encoders,
    /** The encoders that can pass on a decoded frame's closed captions. */
    captionEncoders: new RegExp(
      `^(libx264|h264_(nvenc|qsv|videotoolbox)${isFiveOrLater ? '|mpeg2video|hevc_nvenc' : ''}${isSixOrLater ? '|libx265' : ''})`,
    ),
    /** Whether an encoder passes on a decoded frame's HDR10+. VP9 has it beside its packets, where only Matroska can. */
    keepsHdr10Plus: (encoder: string, format: string): boolean =>
      libavformatMajor >= 63 &&
      (encoder === 'libaom-av1' || (encoder === 'libvpx-vp9' && /matroska|webm/.test(format))),
    /** Whether libaom and SVT-AV1 can be told to use their real-time modes. */
    hasRealtimeAv1: isFiveOneOrLater,
    /**
     * Options for the first of several inputs. Before version 7 a thread reads it, eight packets ahead, and ffmpeg sleeps
     * for 10 ms whenever it finds none. Only version 5 can do without that thread.
     */
    readWithoutNaps: libavformatMajor > 60 ? [] : ['-thread_queue_size', libavformatMajor === 59 ? '0' : '64'],
    /** Output options: keep every frame at its own time (`passthrough`), or make the rate constant (`cfr`). */
    frameTiming: (mode: 'passthrough' | 'cfr'): string[] => [isFiveOneOrLater ? '-fps_mode' : '-vsync', mode],
    /** In Matroska and WebM, older versions declare Opus's delay of 6.5 ms and also make the picture wait for it. */
    matroskaOpusFilters: isSixOrLater ? [] : ['asetpts=PTS+0.0065/TB'],
    /** Filters that keep the clock of a bare MP3 steady where its sample rate rises, as in files that were joined. */
    mp3ClockFilters: isSixOrLater ? [] : [STEADY_MP3_CLOCK],
    /** Output options. Older versions make room for an audio encoder's priming only after the first frame is written. */
    matroskaPriming: (seconds: number): string[] => (isFiveOrLater ? [] : ['-output_ts_offset', seconds.toFixed(6)]),
    /**
     * Whether a format says as much of sound that comes as packets as of sound that the writer encodes. Newer versions
     * state only their own encoder's priming in Matroska, and older ones cannot shorten the last packet of an MP4.
     */
    keepsGapless: (format: string): boolean =>
      format === 'matroska' ? !isSixOrLater : isFiveOneOrLater || !/mp4|mov|ipod/.test(format),
    /** Encoder options for this time base, or for one as fine that is also exact for this constant rate. */
    encoderClock: (frameRate: Rational, { num, den }: Rational): Record<string, string | number> =>
      isFiveOrLater ? { enc_time_base: `${num}:${den}` } : squareClock(frameRate),
    /** Options that mark a copied video stream as turned clockwise. */
    rotation(videoIndex: number, clockwiseDegrees: number): { input: string[]; output: string[] } {
      if (isSixOrLater) return { input: [`-display_rotation:v:${videoIndex}`, `${-clockwiseDegrees}`], output: [] };
      return { input: [], output: [`-metadata:s:v:${videoIndex}`, `rotate=${360 - clockwiseDegrees}`] };
    },
  };
}

const dialectsByPath = new Map<string, Dialect>();

/** Asks the ffmpeg in use for its version and encoders, the first time. */
export async function loadDialect(context: JobContext): Promise<Dialect> {
  const { path, isBundled } = locate('ffmpeg');
  const known = dialectsByPath.get(path);
  if (known) return known;

  let banner = '';
  const onLine = (line: string): void => {
    banner += `${line}\n`;
  };
  const child = startChild('ffmpeg', ['-encoders'], { signal: context.signal, stdout: 'pipe', onLine });
  const [list, outcome] = await Promise.all([text(child.stdout).catch(() => ''), child.ended]);
  context.signal?.throwIfAborted();
  // Builds from git have no release number, but their libraries always have one.
  const [, major, minor] = /^\s*libavformat\s+(\d+)\.\s*(\d+)/m.exec(banner) ?? [];
  if (!major) throw child.error({ ...outcome, lastLines: [...outcome.lastLines, `${path} did not report a version`] });
  if (isBundled && !dialectsByPath.has(path)) {
    context.onMessage?.({
      level: 'warning',
      text: 'using the bundled ffmpeg, which dates from 2018. Install a current one for more formats and its security fixes.',
    });
  }
  const dialect = dialectOf(Number(major), Number(minor), new Set(list.match(/(?<=^ [VAS][\w.]{5} )\w\S*/gm)));
  dialectsByPath.set(path, dialect);
  return dialect;
}
