import type { VoiceOptions } from '@hushcut/decide/internal';
import type { PcmLayout } from '@hushcut/pcm';
import { Listener, type Moment, VoiceJudge } from '@hushcut/voice/internal';
import type { Verdict } from '../../job/detector.js';
import { chunkerFor } from '../audio-chunker.js';
import { type Method, Stretches, type Workers } from './stretches.js';

/** Samples, moments and the network's windows all begin together every 4 s, so these are multiples of that. */
const STRETCH_SECONDS = 32;
/** As long as the noise is remembered. */
const WARM_UP_SECONDS = 12;
/** Moments, for each second that is read. The decoder would stall while a whole stretch was judged, cut and written. */
const JUDGED_PER_SECOND = 125;

export const VOICE: Method<Moment> = {
  name: 'voice',
  lengthsAt: (rate) => ({ stretchSamples: STRETCH_SECONDS * rate, warmUpSamples: WARM_UP_SECONDS * rate }),
  open(stretch) {
    const { firstSample, warmUpSamples, sampleRate } = stretch;
    const chunker = chunkerFor(stretch, { lendsSamples: true, firstSeconds: firstSample / sampleRate });
    const listener = new Listener(stretch, (firstSample + warmUpSamples) / sampleRate);
    return {
      add: (data) => listener.add(chunker(data)),
      finish: () => [...listener.add(chunker()), ...listener.finish()],
    };
  },
};

/** Sound is heard in stretches, but judged in order: the level of the speech and its background are long remembered. */
export async function* detectVoice(
  pcm: AsyncIterable<Uint8Array>,
  layout: PcmLayout,
  { voiceThreshold: threshold, voiceOnly }: VoiceOptions,
  workers: Workers | undefined,
): AsyncGenerator<Verdict> {
  const judge = new VoiceJudge({ threshold, voiceOnly });
  const stretches = new Stretches(VOICE, layout, workers);
  for await (const data of pcm) {
    await stretches.add(data);
    const count = Math.ceil((JUDGED_PER_SECOND * data.length) / layout.blockBytes / layout.sampleRate);
    for (const verdict of judge.add(stretches.results.splice(0, count))) yield verdict;
  }
  await stretches.finish();
  yield* judge.add(stretches.results, true);
}
