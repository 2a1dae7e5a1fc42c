import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { expectRightH264Cut, readSource, recordX264 } from '../../../test/support/h264-cut.js';
import { removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();

test('low-rate H.264 with a cut every three seconds comes out no larger than it went in', async () => {
  const [input, output] = [path('low.mp4'), path('cut.mp4')];
  const sources = ['testsrc2=s=320x180:r=30:d=12', "aevalsrc='0.3*sin(4000*t)*lt(mod(t,3),2)':s=48000:d=12"];
  const codecs = ['-c:v', 'libx264', '-crf', 33, '-g', 240, '-b:a', '48k'];
  await ffmpeg([...sources.flatMap((source) => ['-f', 'lavfi', '-i', source]), ...codecs, input]);
  await removeOnRoute('copy', { input, output });
  expect(statSync(output).size).toBeLessThanOrEqual(statSync(input).size);
});

test('fine detail that scrolls, and so takes few bits, keeps 40 dB', async () => {
  const spans = [
    [0, 60],
    [75, 110],
  ];
  const filter = "drawbox=c=gray:t=fill,scale=128:360,noise=alls=30,crop=128:72:0:'2*n'";
  const recording = await recordX264(path('scroll.mp4'), { crf: 27, keyint: 250 }, spans, { filter });
  const source = await readSource(recording.path, recording.video[0].frameCount);
  const cut = await expectRightH264Cut(source, spans, path('scroll-cut.mp4'), { hasSound: false });
  expect(cut.encodedFrames).toBeGreaterThan(0);
});
