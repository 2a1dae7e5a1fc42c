import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { findSound } from '../../../test/support/sound.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { detectSilence, removeSilence } from '../src/index.js';

const path = scratchFolder();
// Opus lets a sound that stops dead ring on, above the default threshold.
const OPTIONS = { thresholdDb: -35, minSilenceSeconds: 0.3 };
const TALK = alternating({ pauses: 12, soundSeconds: [0.1, 0.3], pauseSeconds: [0.5, 0.8] });
const WITH_PAUSES_AT_ENDS = {
  seconds: TALK.seconds + 1.5,
  sound: TALK.sound.map((span) => span.map((at) => at + 0.713)),
};

const record = (name, audioArgs, description = {}) =>
  makeRecording(path(name), { ...TALK, video: [], floorDb: -55, audioArgs: audioArgs.split(' '), ...description });

/** The sound as mono, and the packets' checksums. The decoder checks CRCs, and must have nothing to say. */
async function decode(file, sampleRate) {
  const packets = ['-map', '0:a:0', '-c', 'copy', '-f', 'framecrc', `${file}.crc`];
  const pcm = ['-map', '0:a:0', '-ac', 1, '-f', 's16le', '-'];
  const { stdout, log } = await ffmpeg(['-err_detect', 'crccheck', '-i', file, ...packets, ...pcm]);
  const samples = new Int16Array(new Uint8Array(stdout).buffer);
  const lines = readFileSync(`${file}.crc`, 'utf8').match(/^0,.*/gm);
  return {
    samples,
    sampleRate,
    seconds: samples.length / sampleRate,
    spans: findSound({ samples, sampleRate, channels: 1 }),
    packets: lines.map((line) => line.split(/, */).slice(4, 6).join()),
    log: log.replace(/.*Estimating duration.*\n/, ''),
  };
}

/** The level of the loudest 10 ms between two instants. */
function loudestDb({ samples, sampleRate }, from, to) {
  const length = Math.round(sampleRate / 100);
  let most = 1;
  for (let at = Math.max(0, Math.round(from * sampleRate)); at + length <= to * sampleRate; at += length >> 1) {
    most = Math.max(most, samples.subarray(at, at + length).reduce((sum, value) => sum + value ** 2, 0) / length);
  }
  return 10 * Math.log10(most / 2 ** 30);
}

/** Every stretch of sound is whole and within half a packet of its place, and no join stands out. Returns each one's shift. */
function expectCleanCopy(source, output, { keep }, packetSeconds, playedPrimingSeconds = 0) {
  expect(output.log).toBe('');
  expect(output.spans).toHaveLength(source.spans.length);
  let outputStart = playedPrimingSeconds;
  return keep.map(({ start, end }, index) => {
    const [[from, to], [outputFrom, outputTo]] = [source.spans[index], output.spans[index]];
    const shift = outputFrom - (outputStart + from - start);
    expect(Math.abs(shift), `shift of span ${index}`).toBeLessThanOrEqual(packetSeconds / 2 + 0.0011);
    expect(outputTo - outputFrom).toBeCloseTo(to - from, 2);
    if (index > 0) {
      // What is heard at a join may come from half a packet further out, where the encoder's noise around a sound is
      // louder than the pause. The windows of the two files also lie up to a step of 5 ms apart.
      const reach = packetSeconds / 2 + 0.005;
      const around = loudestDb(source, keep[index - 1].end - 0.04 - reach, start + 0.05 + reach);
      // Two windows of the same hiss differ by this much.
      expect(loudestDb(output, outputStart - 0.04, outputStart + 0.05), `join ${index}`).toBeLessThan(around + 2);
    }
    outputStart += end - start;
    return shift;
  });
}

describe.each(
  matrix([
    ['the start and end uncut', TALK],
    ['a pause at each end', WITH_PAUSES_AT_ENDS],
  ]),
)('with %s', (_, talk) => {
  test.each([
    ['mp3', '-b:a 128k', 44100, 2, 1152],
    ['mp3', '-q:a 5', 48000, 1, 1152],
    ['mp3', '-b:a 32k -write_xing 0', 22050, 1, 576],
    ['m4a', '-b:a 96k -aac_pns 0', 44100, 1, 1024],
    ['opus', '-b:a 64k', 48000, 2, 960],
    ['opus', '-b:a 16k -application voip', 48000, 1, 960],
  ])(
    '.%s made with %s keeps its packets, its start and its length',
    async (type, args, sampleRate, channels, packetSamples) => {
      const name = `${talk.seconds}-${sampleRate}-${channels}.${type}`;
      const input = (await record(name, args, { ...talk, sampleRate, channels })).path;
      const result = await removeSilence({ ...OPTIONS, input, output: path(`cut-${name}`) });
      expect(result).toMatchObject({ route: 'audio', copiedAudioTracks: 1, audioReason: 'every join lies in a pause' });
      const [source, output] = await Promise.all([input, path(`cut-${name}`)].map((file) => decode(file, sampleRate)));
      const [firstShift] = expectCleanCopy(source, output, result.cutList, packetSamples / sampleRate);
      expect(Math.abs(firstShift)).toBeLessThan(0.0002);
      expect(Math.abs(output.seconds - result.outputSeconds)).toBeLessThanOrEqual(packetSamples / sampleRate);
      if (type === 'opus') {
        // The last page's granule position is the pre-skip and the length.
        const bytes = readFileSync(path(`cut-${name}`));
        const granule = Number(bytes.readBigInt64LE(bytes.lastIndexOf('OggS') + 6));
        expect(granule - bytes.readUInt16LE(bytes.indexOf('OpusHead') + 10)).toBe(output.samples.length);
      }
      const known = new Set(source.packets);
      const changed = output.packets.filter((packet) => !known.has(packet));
      // The frames before an MP3 join carry up to 511 bytes for the one after it.
      expect(changed.length).toBeLessThanOrEqual(type === 'mp3' ? 4 * result.cutList.keep.length : 0);
      const head = readFileSync(path(`cut-${name}`)).subarray(0, 200);
      if (args === '-b:a 128k') expect(head.includes('Info')).toBe(true);
      if (args === '-q:a 5') expect(head.includes('Xing')).toBe(true);
      // No frame is muted, which would leave a hole in the hiss of -55 dB.
      if (type !== 'mp3') return;
      for (let at = 0.15; at < output.seconds - 0.15; at += 0.005) {
        expect(loudestDb(output, at, at + 0.011), `level at ${at} s`).toBeGreaterThan(-65);
      }
    },
  );
});

longTest.each([
  ['mp3', '-b:a 48k', 24000, 576],
  ['m4a', '-b:a 48k -aac_coder fast', 24000, 1024],
  ['opus', '-b:a 48k -compression_level 0', 48000, 960],
])('.%s stays within half a packet across 1,000 cuts', async (type, args, sampleRate, packetSamples) => {
  const choppy = alternating({ pauses: 1000, soundSeconds: [0.03, 0.05], pauseSeconds: [0.36, 0.4] });
  const input = (await record(`choppy.${type}`, args, { ...choppy, sampleRate })).path;
  const result = await removeSilence({ thresholdDb: -35, minSilenceSeconds: 0.1, input, output: path(`even.${type}`) });
  expect(result).toMatchObject({ cutCount: 1000, copiedAudioTracks: 1 });
  const [source, output] = await Promise.all([input, path(`even.${type}`)].map((file) => decode(file, sampleRate)));
  expectCleanCopy(source, output, result.cutList, packetSamples / sampleRate);
});

describe('between containers', async () => {
  const codecs = { aac: '-b:a 96k', m4a: '-b:a 96k', mp3: '-b:a 128k', webm: '-c:a libopus', opus: '-c:a libopus' };
  const inputs = {};
  for (const [type, args] of Object.entries(codecs))
    inputs[type] = (await record(`talk.${type}`, args, WITH_PAUSES_AT_ENDS)).path;
  const packetSeconds = (type) => ({ mp3: 0.024, webm: 0.02, opus: 0.02 })[type] ?? 1024 / 48000;

  test.each(
    matrix([
      ['aac', 'm4a'],
      ['m4a', 'aac'],
      ['m4a', 'mka'],
      ['mp3', 'mka'],
      ['opus', 'webm'],
      ['webm', 'ogg'],
    ]),
  )('.%s is copied into .%s', async (from, to) => {
    const output = path(`from-${from}.${to}`);
    const result = await removeSilence({ ...OPTIONS, input: inputs[from], output });
    expect(result.copiedAudioTracks).toBe(1);
    const [source, cut] = await Promise.all([inputs[from], output].map((file) => decode(file, 48000)));
    // Some versions of ffmpeg start the clock of a WebM before its priming.
    const lateSeconds = from === 'webm' ? result.inputSeconds - source.seconds : 0;
    const keep = result.cutList.keep.map(({ start, end }) => ({ start: start - lateSeconds, end: end - lateSeconds }));
    expectCleanCopy(source, cut, { keep }, packetSeconds(from));
  });

  test.each(
    matrix([
      ['mp3', 'mp3'],
      ['aac', 'mp4'],
      ['opus', 'opus'],
    ]),
  )('a stream of .%s is copied into a stream of %s', async (from, format) => {
    const file = path(`streamed.${format}`);
    const streams = { input: createReadStream(inputs[from]), output: createWriteStream(file) };
    const result = await removeSilence({ ...OPTIONS, ...streams, format });
    expect(result.copiedAudioTracks).toBe(1);
    const [source, cut] = await Promise.all([inputs[from], file].map((each) => decode(each, 48000)));
    expect(cut.log).toBe('');
    expect(cut.spans.map(([start, end]) => end - start)).toEqual(
      source.spans.map(([start, end]) => expect.closeTo(end - start, 2)),
    );
  });

  longTest('the cuts are those that detection and encoding give', async () => {
    const options = { ...OPTIONS, input: inputs.mp3, overwrite: true, output: path('same.mp3') };
    const { cutList } = await removeSilence(options);
    expect((await detectSilence(options)).cutList).toEqual(cutList);
    expect((await removeSilence({ ...options, reencode: true })).cutList).toEqual(cutList);
  });

  test.each(
    matrix([
      [{ reencode: true }, /asked for/],
      [{ encoderArgs: ['-b:a', '64k'] }, /encoder options/],
      [{ marginAfterSeconds: 0.02 }, /margins of 46 ms/],
      [{ silentSpeed: 4 }, /an edit/],
      [{ thresholdDb: -20 }, /need not be quiet/],
      [{ output: path('other.m4a') }, /mp3 is not copied into ipod/],
    ]),
  )('%j has the sound encoded, and says why', async (options, reason) => {
    const lines = [];
    const onMessage = ({ text }) => lines.push(text);
    const result = await removeSilence({
      input: inputs.mp3,
      output: path('encoded.mp3'),
      overwrite: true,
      onMessage,
      ...options,
    });
    expect(result).toMatchObject({ copiedAudioTracks: 0, audioReason: expect.stringMatching(reason) });
    expect(lines).toContain(`sound encoded: ${result.audioReason}`);
  });
});

longTest.each(['aac', 'libmp3lame', 'libopus'])(
  'a hole in %s is encoded from a file, and filled from a stream',
  async (codec) => {
    const holed = `-c:a ${codec} -af aselect='not(between(t,2,3))'`;
    const sound = [
      [0.2, 0.6],
      [3.4, 3.8],
      [5, 5.4],
    ];
    const input = (await record(`hole-${codec}.mka`, holed, { seconds: 6, sound, channels: 2 })).path;
    // The hole is too short to be cut, so that what fills it is decoded.
    const options = { ...OPTIONS, minSilenceSeconds: 9, output: path(`filled-${codec}.mka`), overwrite: true };
    expect(await removeSilence({ ...options, input })).toMatchObject({ audioReason: expect.stringContaining('hole') });
    expect(await removeSilence({ ...options, input: createReadStream(input) })).toMatchObject({ copiedAudioTracks: 1 });
    const { log, spans } = await decode(options.output, 48000);
    expect(log).toBe('');
    for (const index of [1, 2])
      expect(Math.abs(spans[index][0] - spans[0][0] - (sound[index][0] - 0.2))).toBeLessThan(0.014);
  },
);

longTest('a packet that the decoder refuses is not copied', async () => {
  const whole = readFileSync((await record('whole.aac', '-b:a 96k')).path);
  let at = 0;
  for (let frame = 0; frame < 200; frame++) at += (whole.readUIntBE(at + 3, 3) >> 5) & 0x1fff;
  writeFileSync(path('flawed.aac'), whole.fill(0x5f, at + 7, at + 40));
  expect((await decode(path('flawed.aac'), 48000)).log).not.toBe('');
  const options = { minSilenceSeconds: 9, output: path('mended.m4a'), overwrite: true };
  expect((await removeSilence({ ...options, input: path('flawed.aac') })).copiedAudioTracks).toBe(0);
  expect((await removeSilence({ ...options, input: createReadStream(path('flawed.aac')) })).copiedAudioTracks).toBe(1);
  expect((await decode(options.output, 48000)).log).toBe('');
});

longTest('chapters are retimed, and only the tracks that are listened to are copied', async () => {
  writeFileSync(
    path('chapters.txt'),
    ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=5000\ntitle=One\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=5000\nEND=9000\ntitle=Two\n',
  );
  const two = await record('two.m4a', '-b:a 96k', { audio: [{}, {}] });
  await ffmpeg(['-i', two.path, '-i', path('chapters.txt'), '-map', '0:a', '-c', 'copy', path('book.m4a')]);
  const options = { ...OPTIONS, input: path('book.m4a'), output: path('short.m4a'), overwrite: true };
  expect(await removeSilence({ ...options, audioTracks: [0] })).toMatchObject({
    copiedAudioTracks: 1,
    audioReason: expect.stringContaining('not listened'),
  });
  const result = await removeSilence({ ...options, audioTracks: 'all' });
  expect(result.copiedAudioTracks).toBe(2);
  expect((await ffprobe(options.output)).chapters).toHaveLength(2);
  expectCleanCopy(await decode(two.path, 48000), await decode(options.output, 48000), result.cutList, 1024 / 48000);
});

describe.each(
  matrix([
    ['the start uncut', TALK],
    ['the start cut', WITH_PAUSES_AT_ENDS],
  ]),
)('beside video, with %s', async (name, talk) => {
  const input = (await record(`${name}.mp4`, '-b:a 96k', { ...talk, video: [{}] })).path;

  test.each(matrix(['mp4', 'mkv', 'ts']))(
    'copyAudio keeps the sound of .%s within half a packet of the picture',
    async (type) => {
      const output = path(`cut ${name}.${type}`);
      const result = await removeSilence({ ...OPTIONS, input, output, copyAudio: true });
      expect(result).toMatchObject({ route: 'copy', copiedAudioTracks: 1 });
      const [picture, sound] = (await ffprobe(output)).streams.map(({ start_time }) => Number(start_time));
      expectCleanCopy(
        await decode(input, 48000),
        await decode(output, 48000),
        result.cutList,
        1024 / 48000,
        picture - sound,
      );
    },
  );

  longTest('it is encoded by default', async () => {
    expect((await removeSilence({ ...OPTIONS, input, output: path(`plain ${name}.mp4`) })).copiedAudioTracks).toBe(0);
  });
});
