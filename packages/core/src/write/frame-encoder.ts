import { pipeline } from 'node:stream/promises';
import { type Child, LOG_ARGS, type ProcessGroup } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem } from '@hushcut/nut';
import type { PcmLayout } from '@hushcut/pcm';

/** An ffmpeg that takes PCM on its stdin, and gives back frames. */
export interface FrameEncoder extends Pick<Child, 'stdin' | 'stop'> {
  /** Resolves once all of its output has been passed on. A failure is the group's. */
  readonly ended: Promise<unknown>;
}

export function startFrameEncoder(
  processes: ProcessGroup,
  { format, sampleRate, channels }: PcmLayout,
  encoderArgs: readonly string[],
  onItem: (item: NutItem) => void,
): FrameEncoder {
  const input = ['-f', format, '-ar', `${sampleRate}`, '-ac', `${channels}`, '-probesize', '32', '-i', 'pipe:0'];
  const args = [...LOG_ARGS, ...input, ...encoderArgs, '-write_index', '0', '-f', 'nut', 'pipe:1'];
  const child = processes.start(args, { role: 'encoding the sound', stdin: 'pipe', stdout: 'pipe' });
  // The group reports why the process stopped reading.
  child.stdin.on('error', () => {});
  const read = pipeline(child.stdout, new NutDemuxer().on('data', onItem));
  const ended = read.catch(async (error: Error) => {
    if ((await child.ended).exitCode === 0) processes.fail(error);
  });
  return { stdin: child.stdin, stop: child.stop, ended };
}
