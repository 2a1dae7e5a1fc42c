// Measures a file once, then tries three settings at no cost.
// node examples/try-settings.mjs examples/talk.mp4
import { decide, measure } from '@hushcut/core';

const measurements = await measure({ input: process.argv[2] });

for (const options of [{}, { thresholdDb: 'auto', silentSpeed: 4 }, { minSilenceSeconds: 1.5 }]) {
  const { cutCount, outputSeconds } = decide(measurements, options);
  console.log(`${JSON.stringify(options)}: ${cutCount} cuts leave ${outputSeconds.toFixed(1)} s`);
}
