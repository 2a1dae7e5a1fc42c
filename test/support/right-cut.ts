import { expect } from 'vitest';

/** The detector's window: it places an edge of sound no closer than this. */
const WINDOW_SECONDS = 0.01;
const SYNC_SECONDS = 0.005;
/** A lossy codec spreads an edge of sound over its block, and the detector rightly hears that. */
const SMEAR_SECONDS = 0.025;
/** Matroska rounds each timestamp to the millisecond. */
const ROUNDING_SECONDS = 0.0011;
/** A lossy codec pads its last block, and may begin with a block of priming. */
const PADDING_SAMPLES = 2 * 1152;

/**
 * Asserts that `output`, from `inspect`, is a right cut of `recording`, from `makeRecording`. `options` are those
 * given to removeSilence. Returns the largest error between picture and sound at any onset, in seconds.
 */
export function expectRightCut(recording, output, options = {}) {
  const { audioTracks = 'all' } = options;
  const heard = audioTracks === 'all' ? recording.audio : audioTracks.map((index) => recording.audio[index]);
  const cuts = idealCuts(recording, heard, options);
  expect(output.video.length, 'video tracks').toBe(recording.video.length);
  expect(output.audio.length, 'audio tracks').toBe(recording.audio.length);
  const slackSeconds = WINDOW_SECONDS + (recording.isLossy ? SMEAR_SECONDS : 0);
  for (const [index, source] of recording.video.entries()) {
    expectRightFrames(source, output.video[index], cuts, index, slackSeconds);
  }

  let worstSeconds = 0;
  for (const [index, source] of recording.audio.entries()) {
    const audio = output.audio[index];
    expect(audio.jumps, `breaks in the timestamps of audio ${index}`).toEqual([]);
    if (heard.includes(source)) expectEverySpan(source, audio, index);
    if (recording.video.length === 0 && heard.includes(source)) expectRightPauses(recording, source, audio, cuts);
    for (const [track, video] of output.video.entries()) {
      worstSeconds = Math.max(worstSeconds, expectInSync(source, audio, recording.video[track], video));
    }
  }
  return worstSeconds;
}

/**
 * Asserts that each stretch of sound, and `aroundSeconds` on either side of it, is in the output bit for bit, and that
 * nothing else there is louder than the source's pauses. The margins must outlast `aroundSeconds` and the fade.
 */
export function expectExactSound(source, audio, aroundSeconds = 0) {
  const { sampleRate, channels, floorDb = -Infinity } = source;
  const at = (seconds) => Math.round(seconds * sampleRate) * channels;
  expect([audio.sampleRate, audio.channels, audio.onsets.length]).toEqual([sampleRate, channels, source.sound.length]);
  const rest = audio.samples.slice();
  for (const [index, [start, end]] of source.sound.entries()) {
    const shift = at(audio.onsets[index]) - at(start);
    const to = Math.min(source.samples.length, at(end + aroundSeconds));
    for (let i = Math.max(0, at(start - aroundSeconds)); i < to; i++) {
      if (audio.samples[i + shift] !== source.samples[i]) {
        expect.fail(`the sample from ${i / channels / sampleRate} s, at sound ${index}, is lost or changed`);
      }
      rest[i + shift] = 0;
    }
  }
  const loudest = rest.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  const floorPeak = Math.ceil(32768 * 10 ** (floorDb / 20) * Math.sqrt(3));
  // Two noises that cross at equal power peak up to √2 times as high, but only in the 6 ms of one join in each pause.
  expect(loudest, 'peak outside sound').toBeLessThanOrEqual(Math.ceil(Math.SQRT2 * floorPeak));
  let joinCount = 0;
  for (let i = 0; i < rest.length; i++) {
    if (Math.abs(rest[i]) <= floorPeak) continue;
    joinCount++;
    i += at(0.006);
  }
  expect(joinCount, 'places that are louder than the pauses').toBeLessThan(source.sound.length);
}

/** What a detector with no window and no frames would cut. A pause too near the minimum to call is not `certain`. */
function idealCuts({ seconds }, heard, options) {
  const { minSilenceSeconds = 0.5, marginBeforeSeconds = 0.1, marginAfterSeconds = 0.1 } = options;
  const sound = heard.flatMap((track) => track.sound).sort((a, b) => a[0] - b[0]);
  const cuts = [];
  let quietFrom = 0;
  for (const [soundStart, soundEnd] of [...sound, [seconds, seconds]]) {
    const spare = soundStart - quietFrom - minSilenceSeconds;
    const start = quietFrom === 0 ? 0 : quietFrom + marginAfterSeconds;
    const end = soundStart === seconds ? seconds : soundStart - marginBeforeSeconds;
    if (spare >= 0 && end > start) cuts.push({ start, end, certain: spare >= 2 * WINDOW_SECONDS });
    quietFrom = Math.max(quietFrom, soundEnd);
  }
  return cuts.map((cut) => ({ ...cut, atEnd: cut.end === seconds }));
}

function expectRightFrames({ fps, frameCount }, { frames, numbers }, cuts, track, slackSeconds) {
  const framesWithin = (slack) => (cut) => {
    const first = cut.start === 0 ? 0 : Math.ceil((cut.start + slack) * fps);
    const end = cut.atEnd ? frameCount : Math.floor((cut.end - slack) * fps);
    return Array.from({ length: Math.max(0, end - first) }, (_, i) => first + i);
  };
  const mayGo = new Set(cuts.flatMap(framesWithin(-ROUNDING_SECONDS)));
  const mustGo = cuts.filter((cut) => cut.certain).flatMap(framesWithin(slackSeconds + ROUNDING_SECONDS));
  const shown = new Set(numbers);
  const faults = {
    unreadableOrFromAnotherTrack: frames.filter((frame) => frame.track !== track),
    repeatedOrOutOfOrder: numbers.filter((number, i) => number <= numbers[i - 1]),
    lost: [...Array(frameCount).keys()].filter((number) => !shown.has(number) && !mayGo.has(number)),
    keptInAPause: mustGo.filter((number) => shown.has(number)),
    offTheBeat: frames.filter(({ seconds }, i) => Math.abs(seconds - frames[0].seconds - i / fps) > ROUNDING_SECONDS),
  };
  for (const [fault, list] of Object.entries(faults)) expect(list.slice(0, 10), `video ${track}: ${fault}`).toEqual([]);
}

function expectEverySpan(source, audio, track) {
  expect(audio.sound.length, `stretches of sound in audio ${track}`).toBe(source.sound.length);
  for (const [index, [start, end]] of source.sound.entries()) {
    const error = audio.sound[index][1] - audio.sound[index][0] - (end - start);
    expect(Math.abs(error), `change in the length of sound ${index}`).toBeLessThanOrEqual(SYNC_SECONDS);
  }
}

function expectInSync(source, audio, { fps }, { frames }) {
  const secondsByNumber = new Map(frames.map((frame) => [frame.number, frame.seconds]));
  let worstSeconds = 0;
  for (const [start] of source.sound) {
    const number = Math.floor(start * fps);
    // Only a track that was not listened to can lose an onset: the frames have been checked.
    if (!secondsByNumber.has(number)) continue;
    const due = secondsByNumber.get(number) + start - number / fps;
    const error = audio.onsets.reduce((least, onset) => Math.min(least, Math.abs(onset - due)), Infinity);
    expect(error, `seconds between picture and sound at ${start} s`).toBeLessThanOrEqual(SYNC_SECONDS);
    worstSeconds = Math.max(worstSeconds, error);
  }
  expectEndNear(audio, frames.at(-1).seconds + 1 / fps, 1 / fps);
  return worstSeconds;
}

/** With no frames to go by: the time from each onset to the next has shrunk by the cuts between them. */
function expectRightPauses({ seconds, isLossy }, source, audio, cuts) {
  const sourceMarks = [0, ...source.sound.map(([start]) => start), seconds];
  const outputMarks = [Math.max(0, audio.startSeconds), ...audio.onsets];
  for (const [index, from] of outputMarks.entries()) {
    const between = cuts.filter((cut) => cut.start >= sourceMarks[index] && cut.end <= sourceMarks[index + 1]);
    const uncut = sourceMarks[index + 1] - sourceMarks[index];
    const least = between.reduce((left, cut) => left - (cut.end - cut.start), uncut);
    const most = between.reduce((left, cut) => left - (cut.certain ? cut.end - cut.start : 0), uncut);
    const slack = (2 * WINDOW_SECONDS + (isLossy ? SMEAR_SECONDS : 0)) * between.length + ROUNDING_SECONDS;
    const isEdge = index === 0 || index === audio.onsets.length;
    const actual = (outputMarks[index + 1] ?? audio.endSeconds) - from;
    const name = `seconds from ${sourceMarks[index]} s to the next onset`;
    expect(actual, name).toBeGreaterThanOrEqual(least - SYNC_SECONDS);
    expect(actual, name).toBeLessThanOrEqual(most + slack + (isEdge ? paddingSeconds(audio) : 0));
  }
}

function expectEndNear(audio, seconds, toleranceSeconds) {
  const error = Math.abs(audio.endSeconds - seconds);
  expect(error, 'seconds between the ends of picture and sound').toBeLessThan(toleranceSeconds + paddingSeconds(audio));
}

function paddingSeconds({ stream, sampleRate }) {
  return /^(pcm_|flac|alac)/.test(stream.codec_name) ? 0 : PADDING_SAMPLES / sampleRate;
}
