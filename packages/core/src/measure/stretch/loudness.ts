import { BlockMeter, type LoudnessBlocks, spanSamples } from '@hushcut/loudness/internal';
import type { Method } from './stretches.js';

/** About 32 s. */
const STRETCH_SPANS = 160;
/** One for the filters to settle, and one for the limiter. */
const WARM_UP_SPANS = 2;

export const LOUDNESS: Method<LoudnessBlocks> = {
  name: 'loudness',
  lengthsAt: (rate) => ({
    stretchSamples: STRETCH_SPANS * spanSamples(rate),
    warmUpSamples: WARM_UP_SPANS * spanSamples(rate),
  }),
  open(stretch) {
    const meter = new BlockMeter(stretch, stretch.channelLayout);
    return {
      add(data) {
        meter.add(data);
        return [];
      },
      finish: () => [meter.finish(stretch.warmUpSamples > 0 ? WARM_UP_SPANS : 0)],
    };
  },
};
