import { widenMargins } from '@hushcut/decide/internal';
import {
  type Container,
  isTransparent,
  mayChangeLevel,
  parseEncoderArgs,
  placeOf,
  RAW_NUT,
  rawOutputWarning,
} from '@hushcut/ffmpeg/internal';
import { TimeMap } from '@hushcut/timeline';
import { encodedAudio, planAudioCopy } from '../job/audio-copy.js';
import type { Job } from '../job/job.js';
import { affordsDoubt } from '../job/limits.js';
import { hasBookends } from '../job/publishing.js';
import { tracksToWrite } from '../job/sum.js';
import { canReadTwice, type Outcome, requireRereading, type Task } from '../job/task.js';
import type { SoundTrack } from '../job/tracks.js';
import type { Found, Output } from '../measure/find-cuts.js';
import { audioEncoderOf } from './audio-encoder.js';
import { bookendWarnings } from './bookends/bookends.js';
import { isCleaned } from './cleaning.js';
import { resultClock } from './extras/chapters.js';
import { planExtras } from './extras/extras.js';
import { findGains } from './gains.js';
import { isSteadyFilter, remixedTracks } from './remix.js';
import { chooseRoute } from './route.js';
import type { Destination } from './stream-output.js';
import { canStartOver, writePass } from './write-pass.js';

/** A file with no sample or frame would not open. */
const INSTANT_SECONDS = 0.05;

/** Matroska plays AAC's priming, which would put a file 21 ms behind the others. FLAC has none. */
const withoutPriming = (container: Container): Container =>
  container.format === 'matroska' ? { ...container, audioEncoder: 'flac' } : container;

/** One of several that has ended before the first thing that is kept gets an instant, so that the others need not fail. */
function withAnInstant({ source, onMessage }: Task, { cuts, measurements }: Found): TimeMap {
  const [first] = cuts.segments;
  if (!first || first.startFlicks < measurements.durationFlicks) return cuts;
  const text = `nothing is kept of ${source.name}, which ends before the first sound. Its output is an instant long.`;
  onMessage?.({ level: 'warning', text });
  return TimeMap.fromCutList({ version: 1, keep: [{ start: 0, end: INSTANT_SECONDS }] });
}

/** Chooses the tracks and extras that a destination gets, and warns of what it cannot hold. */
export function planOutput(task: Task, destination: Destination, { options: wishes, arrangement }: Job): Output {
  const { transform, reencode = false, exactCopy, loudnessLufs } = wishes;
  const needsLoudness = Boolean(loudnessLufs) || hasBookends(task.publishing);
  // Speech is evened to its loudness over the whole recording, where that can be known.
  const isMetered = needsLoudness || Boolean(wishes.even && canReadTwice(task));
  const isOneOfSeveral = arrangement === 'together';
  const container = isOneOfSeveral ? withoutPriming(destination.container) : destination.container;
  const encoderArgs = parseEncoderArgs(wishes.encoderArgs ?? []);
  const written = tracksToWrite(task.tracks, container, task.source.name);
  const { audio } = written;
  const keepsAlpha = placeOf('transparency', container) && task.dialect.encoders.has('libvpx-vp9');
  const video = written.video.map((stream) =>
    keepsAlpha && isTransparent(stream, task.probe) ? { ...stream, pixelFormat: 'yuva420p' } : stream,
  );
  const summed = audio[0]?.summed;
  const sourceTracks = summed ? task.tracks.listened : audio;
  const isMixedDown = container.format === 'mp3' && audio.some(({ channels = 0 }) => channels > 2);
  const usesMixer = audio.length > 0 && (Boolean(summed) || isCleaned(wishes));
  const changesLevel = Boolean(loudnessLufs || usesMixer) || isMixedDown || mayChangeLevel(encoderArgs, audio);
  const extras = planExtras(task, container, { video, audio, changesLevel, encoderArgs });
  const lostTags = container === RAW_NUT ? video.flatMap((stream) => rawOutputWarning(stream) ?? []) : [];
  for (const text of [...(task.leftOut ?? []), ...extras.warnings, ...lostTags, ...bookendWarnings(task, written)])
    task.onMessage?.({ level: 'warning', text });
  if (loudnessLufs) requireRereading(task, 'the loudness is measured');
  if (loudnessLufs && !isSteadyFilter(encoderArgs)) {
    const text =
      'the audio filter runs after the loudness is set, and may change it. To level its result, filter first.';
    task.onMessage?.({ level: 'warning', text });
  }

  const canRedo = canStartOver(task, destination);
  const route = chooseRoute({ video, container, encoderArgs, probe: task.probe, reencode, hasOneTry: !canRedo });
  const wouldWaitTooLong = route.name === 'decoded' && canReadTwice(task) && !affordsDoubt(video, task);

  let remixing: Promise<readonly SoundTrack[]> | undefined;
  /** The tracks as the reader is to send them. */
  function asRead(): Promise<readonly SoundTrack[]> {
    remixing ??= loudnessLufs ? remixedTracks(task, audio, container, encoderArgs) : Promise.resolve(audio);
    return remixing;
  }

  const survey = {
    video: isOneOfSeveral ? task.tracks.video : video,
    audio: sourceTracks,
    levelled: isMetered ? asRead : undefined,
    isOneOfSeveral,
  };
  const encoders = audio.map((track) => audioEncoderOf(track, { container, encoderArgs }));
  const sound = { audio, encoders, survey, usesMixer, needsLevelPass: usesMixer && needsLoudness };

  async function write(found?: Found): Promise<Outcome> {
    const { thresholdDb } = found?.levels ?? task.settings;
    const decided = {
      ...task,
      settings: widenMargins({ ...task.settings, thresholdDb }, found?.extraMarginSeconds ?? 0),
    };
    const cuts = found && isOneOfSeveral ? withAnInstant(task, found) : found?.cuts;
    const tracks = { video, audio: await asRead(), container, encoderArgs };
    return writePass(decided, {
      ...destination,
      ...tracks,
      changesLevel,
      cuts,
      findings: found,
      extras: await extras.prepare(cuts && resultClock(task, cuts.toCutList())),
      ...(await findGains(task, wishes, sound, found)),
      isLevelled: Boolean(loudnessLufs),
      route,
      audioCopy: isOneOfSeveral
        ? encodedAudio('files that are cut together are cut to the sample')
        : planAudioCopy(decided, { ...tracks, canStartOver: canRedo }, { ...wishes, isCleaned: isCleaned(wishes) }),
      exactCopy,
      dissolveSeconds: (wishes.dissolveSeconds ?? 0) * task.publishing.speed,
      transform,
    });
  }

  return {
    survey,
    passes: sound.needsLevelPass ? ['level', 'write'] : ['write'],
    needsMeasuring: extras.needsTimeMap || isMetered || wouldWaitTooLong,
    write,
  };
}
