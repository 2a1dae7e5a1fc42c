import type { Cutter } from '@hushcut/cut';
import { isTransparent, type OtherFormat, pixelDepth } from '@hushcut/ffmpeg/internal';
import { BetterFormats } from '../job/best-format.js';
import type { RouteName } from '../job/result.js';
import { nameOf, type Task } from '../job/task.js';
import type { SoundTrack } from '../job/tracks.js';
import { surveyFormats } from '../read/format-survey.js';
import { audioEncoderOf } from './audio-encoder.js';
import { layoutLoss } from './channel-layout.js';
import { depthName, encodingLosses } from './video-encoder.js';
import type { OutputPlan } from './writer.js';

type Plan = Pick<OutputPlan, 'video' | 'container' | 'encoderArgs'> & { readonly audio: readonly SoundTrack[] };

interface Signs {
  readonly cutter: Cutter;
  readonly otherFormats: ReadonlyMap<string, OtherFormat>;
  readonly canRedo: boolean;
  mayVary(): boolean;
}

/** What was lost of a format that came later, if it is better than the output's. */
function lossOf(other: OtherFormat, { video, audio }: Plan): string | undefined {
  if ('depth' in other) return `the picture's ${depthName(other.depth)} was left out`;
  if ('width' in other) {
    const less = video.find(({ width = 0, height = 0 }) => width * height < other.width * other.height);
    return less && `a picture of ${other.width}x${other.height} was scaled down to ${less.width}x${less.height}`;
  }
  const less = audio.find(
    ({ sampleRate = 0, channels = 0 }) => sampleRate < other.sampleRate || channels < other.channels,
  );
  const named = ({ sampleRate, channels }: { sampleRate?: number; channels?: number }): string =>
    `${sampleRate} Hz and ${channels} channel${channels === 1 ? '' : 's'}`;
  return less && `sound of ${named(other)} was reduced to ${named(less)}`;
}

/** After a pass that met other formats: ends the attempt if one is better, or says what a stream has lost. */
export async function checkFormats(
  task: Task,
  plan: Plan,
  { cutter, otherFormats, canRedo, mayVary }: Signs,
): Promise<void> {
  const others = [...otherFormats.values()];
  if (!canRedo) {
    const losses = [...new Set(others.flatMap((other) => lossOf(other, plan) ?? []))].slice(-4);
    const cause = `${nameOf(task)} changes its format, and a stream cannot start over: ${losses.join('; ')}`;
    if (losses.length > 0)
      task.onMessage?.({ level: 'warning', text: `${cause}.\nCut a file into a file to keep it.` });
    return;
  }
  const types = others.map((other): 'video' | 'audio' => ('channels' in other ? 'audio' : 'video'));
  if (mayVary()) types.push('video');
  const formats = await surveyFormats(task, types, cutter.timeMap);
  if (formats.size === 0) return;
  const error = new BetterFormats(formats);
  task.onMessage?.({ level: 'info', text: `starting over: ${error.message}` });
  throw error;
}

/** Names what the output's format, or its encoders, could not keep of picture and sound. */
export function warnOfLosses({ probe, dialect, onMessage }: Task, plan: Plan, route: RouteName): void {
  for (const stream of plan.video) {
    const losses = route === 'copy' ? [] : encodingLosses(stream, plan, dialect);
    if (isTransparent(stream, probe) && !pixelDepth(stream.pixelFormat).hasAlpha) losses.push('transparency');
    if (losses.length > 0) onMessage?.({ level: 'warning', text: `left out the picture's ${losses.join(' and ')}.` });
  }
  for (const track of plan.encoderArgs.audioOptions.has('ac') ? [] : plan.audio) {
    const loss = layoutLoss(track, audioEncoderOf(track, plan), plan.container);
    if (loss) onMessage?.({ level: 'warning', text: `the sound ${loss}` });
  }
}
