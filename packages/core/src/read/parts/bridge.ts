import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pcmLayout } from '@hushcut/cut/internal';
import { inputFd, LOG_ARGS, type ProcessGroup, streamOptions } from '@hushcut/ffmpeg/internal';
import { type AudioStream, NutMuxer, type Packet } from '@hushcut/nut';

/** Coded sound from both sides of a boundary between parts. */
interface Bridge {
  readonly stream: AudioStream;
  readonly before: readonly Buffer[];
  readonly after: readonly Buffer[];
  readonly packetSeconds: number;
}

/** Decoder options that give the sound of every packet, even what the container hides. */
export const WHOLE_PACKETS: readonly string[] = ['-flags2:a', '+skip_manual'];

/**
 * A decoder that starts on a part lacks the overlap and the bit reservoir of the packets before, so its first sound is
 * wrong. This gives the PCM of `after` as one decoder would that had gone through `before`.
 */
export async function decodeBridge(
  { stream, before, after, packetSeconds }: Bridge,
  pcm: { readonly stream: AudioStream; readonly filters?: readonly string[] },
  processes: ProcessGroup,
  partName: string,
): Promise<Buffer> {
  const packets = [...before, ...after].map((data, index): Packet => {
    const pts = Math.round(index * packetSeconds * stream.sampleRate);
    return { kind: 'packet', streamIndex: 0, pts, keyframe: true, data };
  });
  const header = { kind: 'header', streams: [{ ...stream, timeBase: { num: 1, den: stream.sampleRate } }] };
  const nut = await buffer(Readable.from([header, ...packets]).pipe(new NutMuxer()));
  const input = [...WHOLE_PACKETS, '-f', 'nut', '-i', `pipe:${inputFd(0)}`];
  const { format, blockBytes } = pcmLayout(pcm.stream);
  const output = [...streamOptions('a:0', { filter: pcm.filters?.join(',') }), '-f', format, 'pipe:1'];
  const child = processes.start([...LOG_ARGS, ...input, ...output], {
    role: `reading the start of ${partName}`,
    stdout: 'pipe',
    inputs: [nut],
  });
  const decoded = await buffer(child.stdout);
  const sampleCount = Math.round(((decoded.length / blockBytes) * after.length) / packets.length);
  return decoded.subarray(decoded.length - sampleCount * blockBytes);
}
