// What a worker thread runs. Each build makes it an entry of its own.
import workerpool from 'workerpool';
import { LOUDNESS } from './measure/stretch/loudness.js';
import type { Method, Stretch } from './measure/stretch/stretches.js';
import { VOICE } from './measure/stretch/voice.js';

/** So few stay in the processor's cache while they are measured. */
const PART_SAMPLES = 8192;

function measure(method: Method<unknown>, stretch: Stretch, pcm: Uint8Array): unknown[] {
  const meter = method.open(stretch);
  const partBytes = PART_SAMPLES * stretch.blockBytes;
  const results: unknown[] = [];
  for (let at = 0; at < pcm.length; at += partBytes) results.push(...meter.add(pcm.subarray(at, at + partBytes)));
  return results.concat(meter.finish());
}

workerpool.worker({ [VOICE.name]: measure.bind(null, VOICE), [LOUDNESS.name]: measure.bind(null, LOUDNESS) });
