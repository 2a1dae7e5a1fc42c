import { toFloats, WholeSamples } from '@hushcut/pcm/pure';
import { SOUND_RATE, type SoundRequest } from '../../api.js';
import { post } from '../client.js';

const FORMAT = { sampleRate: SOUND_RATE, channels: 2, format: 'f32le' } as const;
/** At the start, and after sound came too late, this much time is given to what follows. */
const LEAD_SECONDS = 0.1;
/** The server rounds its stretches to samples. */
const SLACK_SECONDS = 0.05;
/** With no sound device, Firefox never starts. After this long, the picture plays without it. */
const DEVICE_MILLISECONDS = 1500;
const BROKE_OFF = 'The sound broke off. Check that hushcut still runs, and that the recording is still there.';

/** Plays `seconds` of sound as it comes from the server. Gives a function that tells how much has been heard. */
export function playSound(
  id: string,
  request: SoundRequest,
  seconds: number,
  signal: AbortSignal,
  onError: (error: Error) => void,
): () => number {
  const context = new AudioContext({ sampleRate: SOUND_RATE });
  signal.addEventListener('abort', () => context.close());
  const lateMilliseconds = performance.now() + DEVICE_MILLISECONDS;
  const clock = (): number =>
    context.state === 'running' ? context.currentTime : Math.max(0, performance.now() - lateMilliseconds) / 1000;
  // How much has come, when on the clock that ends, and how much was last said to be heard.
  let queued = 0;
  let endsAt = 0;
  let heard = 0;

  function enqueue(samples: Float32Array): void {
    const buffer = context.createBuffer(2, samples.length / 2, SOUND_RATE);
    for (const channel of [0, 1])
      buffer.copyToChannel(
        samples.filter((_, at) => at % 2 === channel),
        channel,
      );
    if (endsAt <= clock()) endsAt = clock() + LEAD_SECONDS;
    const node = new AudioBufferSourceNode(context, { buffer });
    node.connect(context.destination);
    node.start(endsAt);
    endsAt += buffer.duration;
    queued += buffer.duration;
  }

  async function receive(): Promise<void> {
    const reader = (await post(`recordings/${id}/sound`, request, signal)).body?.getReader();
    const samples = new WholeSamples(FORMAT);
    for (;;) {
      const { value } = (await reader?.read().catch(() => undefined)) ?? {};
      if (!value) break;
      const bytes = samples.add(value);
      if (bytes.length > 0) enqueue(toFloats(bytes, FORMAT));
    }
    if (queued < seconds - SLACK_SECONDS) throw new Error(BROKE_OFF);
    queued += 2 * SLACK_SECONDS;
    endsAt += 2 * SLACK_SECONDS;
  }
  if (seconds > 0) receive().catch(onError);
  return () => {
    heard = Math.max(heard, queued - Math.max(0, endsAt + (context.outputLatency || 0) - clock()));
    return heard;
  };
}
