import { checkSafeEncoderArgs } from '@hushcut/core';
import { expect, test } from 'vitest';

test.each([[[]], [['-c:v', 'libvpx-vp9', '-crf', '22.5', '-preset', 'slow']], [['-c:a', 'aac', '-b:a', '96k']]])(
  'accepts the codec and quality options %j',
  (args) => expect(() => checkSafeEncoderArgs(args)).not.toThrow(),
);

test.each([
  '-vf movie=other.mp4',
  '-x264-params stats=log',
  '-passlogfile log',
  '-f tee',
  '-/crf file',
  '-crf 20 other.mp4',
  '-crf',
  '-crf 20\n',
  '-crf -i',
  '-preset ../slow',
  '-tune a:stats=b',
  '-b:v file:1',
  '-c:v copy',
  'constructor 1',
])('refuses %j', (text) => {
  expect(() => checkSafeEncoderArgs(text.split(' '))).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }));
});
