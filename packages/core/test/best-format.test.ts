import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { measureLoudness } from '../../../test/support/microphones.js';
import { makeSpeech, RATE } from '../../../test/support/noisy-speech.js';
import { longDescribe, longTest, matrix } from '../../../test/support/tiers.js';
import { removeSilence, removeSilenceTogether } from '../src/index.js';

const path = scratchFolder();
const lavfi = (graph) => ['-f', 'lavfi', '-i', graph];
const tone = (when, seconds, rate = 48000) => lavfi(`aevalsrc='0.2*sin(2500*t)*(${when})':s=${rate}:d=${seconds}`);
const words = (text) => text.split(' ').filter(Boolean);

async function make(name, args) {
  await ffmpeg([...args, path(name)]);
  return path(name);
}

async function cut(input, name, options = {}) {
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !text.includes('bundled') && warnings.push(text);
  const result = await removeSilence({ input, output: path(name), onMessage, ...options });
  const { streams } = await ffprobe(path(name));
  const [video, audio] = ['video', 'audio'].map((type) => streams.find(({ codec_type }) => codec_type === type));
  return { ...result, output: path(name), warnings, video, audio };
}

async function samplesOf(file, filter = 'anull') {
  const { stdout } = await ffmpeg(['-i', file, '-af', filter, '-f', 'f32le', '-']);
  return new Float32Array(new Uint8Array(stdout).buffer);
}
const energyOf = (samples) => samples.reduce((sum, sample) => sum + sample ** 2, 0);
const peakOf = (samples) => samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);

describe('a picture that changes its format', () => {
  const CODECS = { h264: '-c:v libx264 -bf 0 -f h264', m2v: '-c:v mpeg2video -f mpeg2video' };

  /** White pictures, each `[size, seconds, pixel format]`, with sound wherever `when` holds. */
  async function call(name, pieces, { codec = 'h264', when = 'lt(t,2)+gt(t,3)' } = {}) {
    const coded = [];
    for (const [size, seconds, format = 'yuv420p'] of pieces) {
      const white = lavfi(`color=white:s=${size}:r=25:d=${seconds}`);
      coded.push((await ffmpeg([...white, '-pix_fmt', format, ...words(CODECS[codec]), '-'])).stdout);
    }
    writeFileSync(path(`${name}.${codec}`), Buffer.concat(coded));
    const seconds = pieces.reduce((sum, piece) => sum + piece[1], 0);
    await make(`${name}.avi`, ['-r', 25, '-i', path(`${name}.${codec}`), '-c', 'copy']);
    const video = ['-fflags', '+genpts', '-i', path(`${name}.avi`)];
    return make(name, [...video, ...tone(when, seconds), '-c:v', 'copy', '-c:a', 'aac']);
  }
  const RAMP = [
    ['48x48', 1],
    ['128x72', 3],
  ];

  test.each(
    matrix([
      ['mkv', 'mp4', 'h264', {}],
      ['ts', 'ts', 'h264', {}],
      ['mkv', 'webm', 'h264', {}],
      ['mkv', 'mov', 'h264', { loudnessLufs: -20 }],
      ['ts', 'mkv', 'm2v', {}],
    ]),
  )('takes its greatest size, with bars, from %s to %s (%s)', async (from, to, codec, options) => {
    const input = await call(`ramp ${to}.${from}`, RAMP, { codec });
    const { video, output, warnings, outputSeconds } = await cut(input, `ramp-cut.${to}`, options);
    expect([video.width, video.height, outputSeconds, warnings]).toEqual([128, 72, expect.closeTo(3.2, 0.5), []]);
    const { stdout } = await ffmpeg(['-i', output, '-frames:v', 1, '-pix_fmt', 'gray', '-f', 'rawvideo', '-']);
    expect(stdout.subarray(36 * 128, 37 * 128).filter((level) => level > 128)).toHaveLength(72);
  });

  test.each([
    ['mkv', 'yuv420p10le', '10-bit depth'],
    ['webm', 'yuv422p', '4:2:2 colour'],
    ['avi', 'yuv420p10le', '10-bit depth'],
  ])('says what depth a stream lost in .%s', async (type, format, loss) => {
    const pieces = [
      ['64x36', 1],
      ['64x36', 1, format],
    ];
    // An AVI is decoded by the reader.
    const input = await call(`deeper ${type}.${type === 'avi' ? type : 'mkv'}`, pieces);
    const { warnings } = await cut(createReadStream(input), `deeper-cut.${type}`);
    expect(warnings.at(-1)).toContain(`cannot start over: the picture's ${loss} was left out.`);
  });

  longTest('takes its greatest depth and chroma', async () => {
    const input = await call('deep.mkv', [
      ['64x36', 1],
      ['64x36', 3, 'yuv422p10le'],
    ]);
    expect((await cut(input, 'deep-cut.mkv')).video.pix_fmt).toBe('yuv422p10le');
  });

  longTest.each([
    ['a glitch', 1, 0.04],
    ['what is cut', 2.2, 0.6],
  ])('is still copied if the greater size is only %s', async (name, start, seconds) => {
    const pieces = [
      ['64x36', start],
      ['128x72', seconds],
      ['64x36', 2],
    ];
    const { video, route } = await cut(await call(`${name}.mkv`, pieces), `${name}-cut.mkv`);
    expect([video.width, route]).toEqual([64, 'copy']);
  });

  longTest('is found in a Buffer, in a later part and in a mix, and a stream says what it lost', async () => {
    const ramp = await call('ramp.mkv', RAMP);
    const small = await call('small.mkv', [['48x48', 4]]);
    const microphone = await make('microphone.wav', tone('lt(t,2)', 4));
    const inputs = [readFileSync(ramp), { join: [small, ramp] }, { mix: [{ input: ramp }, { input: microphone }] }];
    for (const [at, input] of inputs.entries()) {
      const { video, warnings } = await cut(input, `whole ${at}.mkv`);
      expect(video.width).toBe(128);
      expect(warnings).toEqual([...new Set(warnings)]);
    }
    const { warnings } = await cut(createReadStream(ramp), 'stream.mkv');
    expect(warnings).toEqual([expect.stringContaining('128x72 was scaled down to 48x48')]);
  });

  longTest('among parts, takes the highest frame rate and the most chroma', async () => {
    const part = (name, rate, format) =>
      make(name, [...lavfi(`testsrc=s=64x36:r=${rate}:d=2`), ...tone('1', 2), '-pix_fmt', format]);
    const join = [await part('slow.mp4', 15, 'yuv420p'), await part('fast.mp4', 30, 'yuv422p')];
    const { video } = await cut({ join }, 'rates.mp4');
    expect([video.r_frame_rate, video.nb_frames, video.pix_fmt]).toEqual(['30/1', '120', 'yuv422p']);
  });
});

longDescribe('sound that changes its format', () => {
  async function headset(type, when = 'lt(t,1)+gt(t,2)') {
    const first = await make(`narrow.${type}`, [...tone('1', 1, 16000)]);
    const second = await make(`wide.${type}`, [...tone(when, 3), '-ac', 2]);
    const third = await make(`last.${type}`, [...tone('gt(t,0.5)', 1.5, 16000)]);
    writeFileSync(path(`headset.${type}`), Buffer.concat([first, second, third].map((file) => readFileSync(file))));
    return path(`headset.${type}`);
  }

  test.each([
    ['aac', 'm4a'],
    ['mp3', 'wav'],
  ])('takes the best rate and channels, from %s to %s, at its own level and pace', async (from, to) => {
    const { audio, output } = await cut(await headset(from), `headset.${to}`);
    expect([audio.sample_rate, audio.channels]).toEqual(['48000', 2]);
    expect(Math.abs(audio.duration - 4.5)).toBeLessThan(0.3);
    expect(peakOf(await samplesOf(output, 'atrim=0.3:0.7'))).toBeCloseTo(0.2, 1);
  });

  test('does not, for what is cut', async () => {
    expect((await cut(await headset('aac', '0'), 'quiet.m4a')).audio.sample_rate).toBe('16000');
  });

  test('says what a stream lost', async () => {
    const { warnings } = await cut(createReadStream(await headset('aac')), 'streamed.wav');
    expect(warnings).toEqual([
      expect.stringContaining('48000 Hz and 2 channels was reduced to 16000 Hz and 1 channel'),
    ]);
  });
});

longDescribe('video for editing', () => {
  const clip = (name, args, size = '256x128') =>
    make(name, [...lavfi(`testsrc=s=${size}:r=25:d=1.6`), ...tone('lt(t,0.3)+gt(t,1.3)', 1.6), ...words(args)]);
  async function hashesOf(file) {
    const { stdout } = await ffmpeg(['-i', file, '-an', '-f', 'framemd5', '-']);
    return `${stdout}`.match(/\w{32}$/gm);
  }

  test.for([
    ['dnxhd -profile:v dnxhr_hqx -pix_fmt yuv422p10le', 'mov', 'mov mkv'],
    ['dnxhd -profile:v dnxhr_lb -pix_fmt yuv422p', 'mxf', 'mov'],
    ['prores_ks -pix_fmt yuva444p10le', 'mov', 'mov mkv'],
    ['cfhd -pix_fmt yuv422p10le', 'mov', 'mov mkv avi'],
    ['mjpeg -pix_fmt yuvj422p', 'avi', 'avi mov'],
    ['dvvideo -pix_fmt yuv420p', 'avi', 'avi mov mkv', '720x576'],
    ['ffv1 -g 1 -level 3', 'mkv', 'mkv avi mov'],
    ['utvideo', 'avi', 'avi mkv mov'],
    ['huffyuv', 'avi', 'avi mkv mov'],
    ['hap -compressor none', 'mov', 'mov mkv avi'],
    ['png', 'mov', 'mov mkv avi'],
    ['v210', 'mov', 'mov mkv avi'],
    ['jpeg2000', 'mov', 'mov mkv avi'],
    ['magicyuv', 'avi', 'mov mkv avi'],
    ['speedhq', 'avi', 'mov mkv avi'],
    ['r210', 'mov', 'mov mkv avi'],
    ['tiff', 'mov', 'mov mkv avi'],
  ])('%s in %s is copied into %s', async ([codec, from, targets, size], { skip }) => {
    const [name] = words(codec);
    const { stdout: encoders } = await ffmpeg(['-encoders']);
    if (!encoders.includes(` ${name} `)) skip();
    const input = await clip(`${name}.${from}`, `-c:v ${codec} -c:a pcm_s16le`, size);
    const source = await hashesOf(input);
    for (const to of words(targets)) {
      const { route, output, copiedFrames } = await cut(input, `${name} ${from}.${to}`);
      expect([route, copiedFrames], to).toEqual(['copy', 20]);
      expect(await hashesOf(output), to).toEqual([...source.slice(0, 10), ...source.slice(30)]);
      expect(Number((await ffprobe(output)).format.duration), to).toBeCloseTo(0.8, 1);
    }
  });

  const ALPHA = '-vf format=rgba,colorchannelmixer=aa=0.5';
  test.each([
    ['qtrle', 'mov', 'mov', 'qtrle'],
    ['qtrle', 'mov', 'mkv', 'ffv1'],
    ['qtrle', 'mov', 'webm', 'vp9'],
    ['prores_ks', 'mov', 'webm', 'vp9'],
    ['ffv1', 'mkv', 'mov', 'prores'],
    ['libvpx -auto-alt-ref 0 -pix_fmt yuva420p', 'webm', 'webm', 'vp9'],
    ['libvpx-vp9 -pix_fmt yuva420p', 'webm', 'mkv', 'vp9'],
    ['libvpx-vp9 -pix_fmt yuva420p', 'webm', 'mov', 'prores'],
  ])('the transparency of %s in %s is kept in %s', async (codec, from, to, expected) => {
    const name = `clear ${words(codec)[0]} ${to}`;
    const input = await clip(`${name}.${from}`, `${ALPHA} -c:v ${codec}`, '64x32');
    const { video, output, warnings } = await cut(input, `${name} cut.${to}`);
    expect(video.codec_name).toBe(expected);
    expect(warnings.join()).not.toContain('transparency');
    const decoder = expected === 'vp9' ? ['-c:v', 'libvpx-vp9'] : [];
    const { stdout } = await ffmpeg([...decoder, '-i', output, '-pix_fmt', 'rgba', '-f', 'rawvideo', '-']);
    expect(Math.abs(stdout.at(-1) - 128)).toBeLessThan(4);
  });

  test('what MP4 loses is named, and MOV and Matroska lose none of it', async () => {
    const input = await clip('master.mov', `${ALPHA} -c:v prores_ks -pix_fmt yuva444p10le`, '64x32');
    const { warnings } = await cut(input, 'master.mp4');
    expect(warnings).toEqual([expect.stringMatching(/transparency and 1\d-bit depth and 4:4:4 colour/)]);
    for (const to of ['mov', 'mkv']) {
      const { video, warnings } = await cut(input, `encoded.${to}`, { reencode: true });
      expect([video.pix_fmt, warnings]).toEqual([expect.stringMatching(/^yuva444p1/), []]);
    }
  });
});

longDescribe('channels with no layout', () => {
  /** A WAV with no speaker mask, and a tone on its fourth channel or else its last. */
  function recorder(channels) {
    const data = Int16Array.from({ length: 48000 * channels }, (_, at) =>
      at % channels === Math.min(3, channels - 1) ? 6000 * Math.sin(Math.floor(at / channels) / 8) : 0,
    );
    const format = Uint16Array.of(1, channels, 48000, 0, 0, 0, 2 * channels, 16);
    new Uint32Array(format.buffer)[2] = 96000 * channels;
    const chunk = (name, body) => [Buffer.from(name), Buffer.from(Uint32Array.of(body.length).buffer), body];
    const wave = [
      Buffer.from('WAVE'),
      ...chunk('fmt ', Buffer.from(format.buffer)),
      ...chunk('data', Buffer.from(data.buffer)),
    ];
    writeFileSync(path(`${channels}.wav`), Buffer.concat(chunk('RIFF', Buffer.concat(wave))));
    return path(`${channels}.wav`);
  }

  test.each([
    [3, 'm4a mp3 ogg flac'],
    [6, 'm4a mp3 ogg opus flac wav mka mov webm aiff'],
    [7, 'm4a'],
    [8, 'm4a flac opus'],
    [16, 'mp3 ogg opus wav'],
  ])('%i of them are all kept in %s', async (channels, targets) => {
    const input = recorder(channels);
    const energy = energyOf(await samplesOf(input));
    for (const to of words(targets)) {
      const { audio, output } = await cut(input, `${channels} cut.${to}`);
      expect(audio.channel_layout ?? '', to).not.toMatch(/\.1|LFE/);
      expect(audio.channels, to).toBe(to === 'mp3' ? 2 : channels);
      const gainDb = 10 * Math.log10(energyOf(await samplesOf(output)) / energy / (to === 'mp3' ? 2 : 1));
      expect(Math.abs(gainDb), to).toBeLessThan(1);
    }
  });

  test.each(['wav', 'm4a'])('the fourth counts for the loudness of %s', async (to) => {
    const { output } = await cut(recorder(6), `levelled.${to}`, { loudnessLufs: -30 });
    const peakDb = 20 * Math.log10(peakOf(await samplesOf(output, 'atrim=0.2:0.8')));
    expect(Math.abs(peakDb + 27)).toBeLessThan(2);
  });

  test('ambisonics stay so in Opus, and elsewhere that loss is named', async ({ skip }) => {
    const args = [...tone('1', 1), '-af', 'pan=4c|c0=c0|c1=0.5*c0', '-c:a', 'libopus', '-mapping_family', 2];
    const input = await make('ambisonic.webm', args);
    if ((await ffprobe(input)).streams[0].channel_layout !== 'ambisonic 1') skip();
    for (const options of [{ reencode: true }, { loudnessLufs: -20 }]) {
      const { audio, warnings } = await cut(input, 'ambisonic.opus', { ...options, overwrite: true });
      expect([audio.channel_layout, warnings]).toEqual(['ambisonic 1', []]);
    }
    expect((await cut(input, 'ambisonic.m4a')).warnings).toEqual([expect.stringContaining('ambisonic')]);
  });
});

longDescribe('floats over full scale', () => {
  const recorded = (name, peak, codec = 'pcm_f32le') =>
    make(name, [...lavfi(`aevalsrc='sin(2500*t)*if(lt(t,1),${peak}/10,${peak})':s=48000:d=2`), '-c:a', codec]);
  const peaksOf = (file) =>
    Promise.all(['0.2:0.8', '1.2:1.8'].map(async (span) => peakOf(await samplesOf(file, `atrim=${span}`))));

  test.each([
    ['wav', 'flac'],
    ['wav', 'mp3'],
    ['wav', 'm4a'],
    ['ogg', 'wav'],
  ])('are turned down from %s to %s', async (from, to) => {
    const input = await recorded(`hot ${to}.${from}`, 3, from === 'ogg' ? 'libvorbis' : undefined);
    const { output, warnings } = await cut(input, `cool.${to}`);
    const [soft, loud] = await peaksOf(output);
    expect(loud).toBeLessThan(0.95);
    expect(soft / loud).toBeCloseTo(0.1, 1.7);
    expect(warnings).toContainEqual(expect.stringContaining('turned down'));
  });

  test('are turned down in a later part, and in a mix', async () => {
    const files = [await recorded('whole.wav', 0.001, 'pcm_s32le'), await recorded('part.wav', 3)];
    for (const input of [{ join: files }, { mix: files.map((input) => ({ input })) }]) {
      const { output } = await cut(input, 'several.flac', { overwrite: true });
      const [soft, loud] = await peaksOf(output);
      expect(soft / loud).toBeCloseTo(0.1, 1.7);
    }
  });

  test('are limited in a stream', async () => {
    const { output, warnings } = await cut(createReadStream(await recorded('live.wav', 3)), 'live.flac');
    const loud = await samplesOf(output, 'atrim=1.2:1.8');
    // A sine's energy is half that of its peak. Clipping would add to it.
    expect(energyOf(loud) / loud.length / peakOf(loud) ** 2).toBeCloseTo(0.5, 1.5);
    expect(warnings).toContainEqual(expect.stringContaining('limited'));
  });

  test('stay as they are in floats, and others are not touched', async () => {
    expect((await peaksOf((await cut(await recorded('hot.wav', 3), 'float.wav')).output))[1]).toBeCloseTo(3, 3);
    expect((await peaksOf((await cut(await recorded('full.wav', 1), 'full.flac')).output))[1]).toBeCloseTo(1, 3);
  });
});

longDescribe('--loudness raises a track without speech no more than the voice', async () => {
  const { samples } = await makeSpeech();
  writeFileSync(path('voice.raw'), Buffer.from(Int16Array.from(samples.subarray(0, 4 * RATE)).buffer));
  const voice = await make('voice.wav', ['-f', 's16le', '-ar', RATE, '-i', path('voice.raw')]);
  const music = await make('music.wav', lavfi(`aevalsrc='0.004*sin(25000*t)*lt(mod(t,1),0.5)':s=${RATE}:d=4`));
  const lufsOf = async (file, options) => (await measureLoudness(file, options)).lufs;
  const gap = (await lufsOf(voice)) - (await lufsOf(music));
  const options = { loudnessLufs: -16, minSilenceSeconds: 5 };

  test.each([[undefined], [[0]]])('in one file, listening to %j', async (audioTracks) => {
    const input = await make('stems.mka', ['-i', voice, '-i', music, '-map', 0, '-map', 1, '-c', 'copy']);
    const { output } = await cut(input, 'stems-cut.mka', { ...options, audioTracks, overwrite: true });
    expect(Math.abs((await lufsOf(output, { track: 1 })) + 16 + gap)).toBeLessThan(3);
  });

  test('in files that are cut together', async () => {
    const files = [voice, music].map((input, at) => ({ input, output: path(`together ${at}.wav`) }));
    await removeSilenceTogether({ files, ...options });
    expect(Math.abs((await lufsOf(files[1].output)) + 16 + gap)).toBeLessThan(3);
  });

  test('in a mix', async () => {
    const { output } = await cut({ mix: [{ input: voice }, { input: music }] }, 'mixed.wav', options);
    const filter = 'bandpass=3979:width_type=h:w=10,bandpass=3979:width_type=h:w=10';
    expect((await lufsOf(output, { filter })) - (await lufsOf(music, { filter }))).toBeLessThan(8);
  });
});
