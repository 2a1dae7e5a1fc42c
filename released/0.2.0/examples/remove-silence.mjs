// Removes the silence from a file, and lists what was kept.
// node examples/remove-silence.mjs examples/talk.mp4 short.mp4
import { removeSilence } from '@hushcut/core';

const [input, output] = process.argv.slice(2);
const { cutList, inputSeconds, outputSeconds } = await removeSilence({ input, output });

for (const { start, end } of cutList.keep) console.log(`kept ${start.toFixed(2)} s to ${end.toFixed(2)} s`);
console.log(`${inputSeconds.toFixed(1)} s became ${outputSeconds.toFixed(1)} s`);
