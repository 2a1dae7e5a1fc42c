import { execa } from 'execa';
import { ffmpeg, ffmpegPath, ffprobe } from './ffmpeg.js';
import { readLabel, THUMBNAIL } from './picture.js';
import { findSound } from './sound.js';

/** Matroska rounds timestamps to the millisecond. A larger step in the audio's timestamps is a real one. */
const JITTER_SECONDS = 0.002;

// Each version warns about the other's flag, or lacks it.
const hasFpsMode = (await ffmpeg(['-h', 'long'])).stdout.includes('-fps_mode');
export const RATE_MODE = hasFpsMode ? '-fps_mode' : '-vsync';
export const EVERY_FRAME = [RATE_MODE, 'passthrough'];

/**
 * Decodes every track of a file with plain ffmpeg. Times are seconds on the file's own clock, less `originSeconds`.
 *
 * - `video[n]`: `{ stream, frames: [{ number, track, seconds, md5 }], numbers }`, in the order shown.
 * - `audio[n]`: `{ stream, samples, sampleRate, channels, startSeconds, endSeconds, jumps, sound, onsets }`.
 *   `samples` are interleaved 16-bit, and index 0 is time 0. `jumps` are the times at which timestamps break.
 * - `log`: the decoders' warnings and errors. `stream` and `format` are ffprobe's.
 */
export async function inspect(path, { originSeconds = 0 } = {}) {
  const { streams, format } = await ffprobe(path);
  const pictures = streams.filter((stream) => stream.codec_type === 'video' && !stream.disposition.attached_pic);
  const sounds = streams.filter((stream) => stream.codec_type === 'audio');
  const outputs = [...pictures.flatMap(videoOutputs), ...sounds.flatMap(audioOutputs)];
  const { stdio } = await execa(
    ffmpegPath,
    [
      ...['-hide_banner', '-v', 'warning', '-copyts', '-guess_layout_max', '0'],
      ...['-itsoffset', `${-originSeconds}`, '-i', `file:${path}`],
      ...outputs.flatMap((args, index) => [...args, '-avoid_negative_ts', 'disabled', `pipe:${3 + index}`]),
    ],
    {
      stdio: ['ignore', 'ignore', 'pipe', ...outputs.map(() => 'pipe')],
      encoding: 'buffer',
      maxBuffer: 2 ** 31,
      stripFinalNewline: false,
    },
  );
  const [log, ...results] = stdio.slice(2).map((bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  return {
    format,
    video: pictures.map((stream) => readVideo(stream, ...results.splice(0, 2))),
    audio: sounds.map((stream) => readAudio(stream, ...results.splice(0, 2))),
    log: log.toString(),
  };
}

function videoOutputs({ index }) {
  // The default time base is one frame, which would round away the very errors that tests look for.
  const frames = ['-map', `0:${index}`, ...EVERY_FRAME, '-enc_time_base', '1:90000'];
  const scale = `scale=${THUMBNAIL.width}:${THUMBNAIL.height}:flags=area,format=yuv444p,extractplanes=y`;
  return [
    [...frames, '-f', 'framemd5'],
    [...frames, '-vf', scale, '-f', 'rawvideo'],
  ];
}

function audioOutputs({ index }) {
  const pcm = ['-map', `0:${index}`, '-c:a', 'pcm_s16le'];
  return [
    [...pcm, '-f', 'framemd5'],
    [...pcm, '-f', 's16le'],
  ];
}

function parseFrameList(bytes) {
  const text = bytes.toString();
  const [, num, den] = /^#tb 0: (\d+)\/(\d+)/m.exec(text) ?? [];
  return (text.match(/^0,.*/gm) ?? []).map((line) => {
    const [, , pts, , size, md5] = line.split(/,\s*/);
    return { seconds: (pts * num) / den, size: Number(size), md5 };
  });
}

function readVideo(stream, list, thumbnails) {
  const size = THUMBNAIL.width * THUMBNAIL.height;
  const frames = parseFrameList(list).map(({ seconds, md5 }, index) => ({
    ...readLabel(thumbnails.subarray(index * size, (index + 1) * size)),
    seconds,
    md5,
  }));
  return { stream, frames, numbers: frames.map((frame) => frame.number) };
}

function readAudio(stream, list, pcm) {
  const sampleRate = Number(stream.sample_rate);
  const { channels } = stream;
  const sampleBytes = 2 * channels;
  const runs = [];
  let endSample = Number.NaN;
  let offset = 0;
  for (const { seconds, size } of parseFrameList(list)) {
    if (!(Math.abs(seconds - endSample / sampleRate) <= JITTER_SECONDS)) {
      endSample = Math.round(seconds * sampleRate);
      runs.push({ startSample: endSample, from: offset });
    }
    offset += size;
    endSample += size / sampleBytes;
    runs.at(-1).to = offset;
  }
  const samples = new Int16Array(Math.max(0, endSample || 0) * channels);
  for (const { startSample, from, to } of runs) {
    const visible = pcm.subarray(from + Math.max(0, -startSample) * sampleBytes, to);
    visible.copy(Buffer.from(samples.buffer), Math.max(0, startSample) * sampleBytes);
  }
  const [startSeconds, ...jumps] = runs.map((run) => run.startSample / sampleRate);
  const sound = findSound({ samples, sampleRate, channels });
  const onsets = sound.map(([start]) => start);
  const endSeconds = endSample / sampleRate;
  return { stream, samples, sampleRate, channels, startSeconds, endSeconds, jumps, sound, onsets };
}
