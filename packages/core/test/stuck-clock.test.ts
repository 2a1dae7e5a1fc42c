import { detectSilence } from '@hushcut/core';
import { NutMuxer, pcmStream } from '@hushcut/nut';
import { expect, test } from 'vitest';

test('sound whose timestamps stand still is damaged, and is not passed over unsaid', async () => {
  const input = new NutMuxer();
  input.write({ kind: 'header', streams: [pcmStream({ sampleFormat: 's16le', sampleRate: 8000, channels: 1 })] });
  const data = Buffer.from(Int16Array.from({ length: 800 }, (_, at) => 8000 * Math.sin(at)).buffer);
  for (let count = 0; count < 80; count++) {
    const pts = count < 30 ? 800 * count : 800 * 30 + count;
    input.write({ kind: 'packet', streamIndex: 0, pts, keyframe: true, data });
  }
  await expect(detectSilence({ input: input.end() })).rejects.toMatchObject({
    code: 'INPUT_DAMAGED',
    message: expect.stringContaining('runs backward'),
  });
});
