import { stat } from 'node:fs/promises';
import { ffmpeg, streamLengths } from './ffmpeg.mjs';

async function bytesPerSecond(path) {
  const lengths = await streamLengths(path);
  return (await stat(path)).size / Math.max(...lengths.map(({ seconds }) => seconds));
}

export async function sizeRatio(output, { path, seconds }) {
  return (await bytesPerSecond(output)) / ((await stat(path)).size / seconds);
}

/** The lowest PSNR of an output's frames, each against the frame of the source that `keep` says it shows. */
export async function worstFrameDb(output, { path, frameRate }, keep) {
  const streams = await streamLengths(path);
  const startOf = (wanted) => streams.find(({ type }) => type === wanted).startSeconds;
  const lateSeconds = Math.max(0, startOf('video') - startOf('audio'));
  const frameAt = (seconds) => Math.max(0, Math.round((seconds - lateSeconds) * frameRate));
  const wanted = keep.map(({ start, end }) => `between(n,${frameAt(start)},${frameAt(end) - 1})`).join('+');
  const byNumber = 'settb=1,setpts=N';
  const graph = `[0:v]${byNumber}[cut];[1:v]select='${wanted}',${byNumber}[kept];[cut][kept]psnr`;
  const { stderr } = await ffmpeg(['-i', output, '-i', path, '-filter_complex', graph, '-an', '-f', 'null', '-']);
  const [, worst] = /PSNR .* min:(\S+)/.exec(stderr);
  return worst === 'inf' ? Number.POSITIVE_INFINITY : Number(worst);
}
