import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { measureLoudness } from '../../../test/support/microphones.js';
import { makeRecording } from '../../../test/support/recording.js';
import { TALK_PATH } from '../../../test/support/spoken-words.js';

const path = scratchFolder();
const FPS = 30;
const SPEED = 1.25;
/** 60 frames, at 37.5 a second. */
const INTRO_SECONDS = 1.6;
/** When the guest takes over, in a pause of the example talk. */
const TURN_SECONDS = 7;
const SECONDS = 16;
/** Split here, the camera's second part opens with sounds that its first has too. */
const PART_SECONDS = 8.5;

/** The example talk as a device hears it: the host and the guest at these gains, over its own noise. */
function record(name, { host, guest, noise, from = 0 }) {
  const speech = `[0:a]aresample=48000,pan=mono|c0=c0,volume='if(lt(t,${TURN_SECONDS}),${host},${guest})':eval=frame[s]`;
  const graph = `${speech};anoisesrc=c=pink:a=${noise}:seed=${name.length}[n];[s][n]amix=duration=first,atrim=${from}:${SECONDS}`;
  return ffmpeg(['-i', TALK_PATH, '-filter_complex', `${graph},asetpts=PTS-STARTPTS`, '-vn', path(name)]);
}

/** Where speech begins after a pause, as ffmpeg hears it. */
async function onsets(file, noiseDb, pauseSeconds) {
  const detect = ['-af', `silencedetect=${noiseDb}dB:${pauseSeconds}`, '-vn', '-f', 'null', '-'];
  const { log } = await ffmpeg(['-v', 'info', '-i', file, ...detect]);
  return [...log.matchAll(/silence_end: (\S+)/g)].map(([, seconds]) => Number(seconds));
}

test('one command makes an episode of a noisy camera in two parts and two microphones', async () => {
  await makeRecording(path('picture.mp4'), { seconds: SECONDS, audio: [] });
  await record('room.wav', { host: 1, guest: 1, noise: 0.03 });
  await record('host.wav', { host: 2, guest: 0.1, noise: 0.002, from: 0.3 });
  await record('guest1.wav', { host: 0.05, guest: 0.8, noise: 0.002, from: 0.2 });
  for (const part of [0, 1]) {
    const span = ['-ss', part * PART_SECONDS, '-t', PART_SECONDS, '-g', 15, '-c:a', 'pcm_s16le'];
    await ffmpeg(['-i', path('picture.mp4'), '-i', path('room.wav'), ...span, path(`camera${part}.mov`)]);
  }
  await ffmpeg(['-f', 'lavfi', '-i', `sine=440:d=${INTRO_SECONDS}`, path('jingle.flac')]);
  const [hostStart, ...later] = await onsets(TALK_PATH, -35, 0.6);
  const guestStart = later.find((seconds) => seconds > TURN_SECONDS);
  const word = (text, start) => ({ words: [{ word: text, start, end: start + 0.4 }] });
  writeFileSync(
    path('words.json'),
    JSON.stringify({ segments: [word('Welcome.', hostStart), word('Thanks.', guestStart)] }),
  );
  writeFileSync(path('chapters.txt'), `In this episode\n\n0:00 The host\n0:0${TURN_SECONDS} The guest\n`);

  const { exitCode, stdout, stderr } = await hushcut(
    [
      ...['camera0.mov', 'camera1.mov', 'host.wav', 'guest1.wav', '--join', '--mix', '--align', '-n', '-45dB'],
      ...['--denoise', '--even', '--loudness', -16, '--dissolve', 0.2, '--speed', SPEED, '--intro', 'jingle.flac'],
      ...['--transcript', 'words.json', '--captions', 'episode.srt'],
      ...['--chapters', 'chapters.txt', '--chapters-out', 'description.txt', '-o', 'episode.mp4', '--json'],
    ],
    { cwd: path() },
  );
  expect(exitCode, stderr).toBe(0);
  const result = JSON.parse(stdout);
  expect([result.route, result.copiedFrames > result.encodedFrames]).toEqual(['copy', true]);

  const episode = path('episode.mp4');
  const { video, audio, log } = await inspect(episode);
  const { frames, numbers } = video[0];
  expect([log, video.length, audio.length]).toEqual(['', 1, 1]);
  expect(new Set(numbers.slice(0, 61)).size).toBe(1);
  expect(frames.length / (FPS * SPEED)).toBeCloseTo(result.outputSeconds, 1);
  expect(audio[0].endSeconds).toBeCloseTo(result.outputSeconds, 1);
  expect(result.outputSeconds).toBeLessThan(INTRO_SECONDS + (SECONDS - 2) / SPEED);

  // The frames tell where an instant of the event has gone. Sound, captions and chapters must agree with them.
  const shownAt = (seconds) => frames.find(({ number }) => number >= Math.round(seconds * FPS)).seconds;
  const guestSeconds = shownAt(guestStart);
  const heard = await onsets(episode, -30, 0.1);
  expect(Math.min(...heard.map((seconds) => Math.abs(seconds - guestSeconds)))).toBeLessThan(0.08);
  const cues = await ffprobe(path('episode.srt'), ['-show_packets']);
  expect(Math.abs(cues.packets.at(-1).pts_time - guestSeconds)).toBeLessThan(0.08);
  const { chapters } = await ffprobe(episode);
  expect(chapters.map(({ tags }) => tags.title)).toEqual(['The host', 'The guest']);
  expect(Math.abs(guestSeconds - 0.1 / SPEED - chapters[1].start_time)).toBeLessThan(0.08);
  expect(readFileSync(path('description.txt'), 'utf8')).toBe(
    `0:00 The host\n0:0${Math.floor(chapters[1].start_time)} The guest\n`,
  );

  for (const span of [`0:${INTRO_SECONDS}`, `${INTRO_SECONDS}:${guestSeconds}`, guestSeconds])
    expect(Math.abs((await measureLoudness(episode, { filter: `atrim=${span}` })).lufs + 16)).toBeLessThan(1.5);
});
