import { widenMargins } from '@hushcut/decide/internal';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import {
  type Container,
  isTransparent,
  mayChangeLevel,
  parseEncoderArgs,
  placeOf,
  RAW_NUT,
  rawOutputWarning,
} from '@hushcut/ffmpeg/internal';
import type { FoundLevelling, Levelling } from '@hushcut/loudness';
import type { LoudnessBlocks } from '@hushcut/loudness/internal';
import { TimeMap } from '@hushcut/timeline';
import { encodedAudio, planAudioCopy } from '../job/audio-copy.js';
import type { Job } from '../job/job.js';
import { affordsDoubt } from '../job/limits.js';
import { hasBookends } from '../job/publishing.js';
import { tracksToRead, tracksToWrite } from '../job/sum.js';
import { canReadTwice, nameOf, type Outcome, requireRereading, type Task } from '../job/task.js';
import type { SoundTrack } from '../job/tracks.js';
import type { Found, Output } from '../measure/find-cuts.js';
import { levelPass } from '../measure/measure-pass.js';
import type { Mixing } from '../read/mixer.js';
import { audioEncoderOf } from './audio-encoder.js';
import { bookendWarnings } from './bookends/bookends.js';
import type { SpeechLevel } from './bookends/sound.js';
import { cleaningFor, isCleaned, voiceGainsDb } from './cleaning.js';
import { resultClock } from './extras/chapters.js';
import { planExtras } from './extras/extras.js';
import { ceilingDbFor, describeLevelling, levellingFor, limitFor } from './leveller.js';
import { isSteadyFilter, remixedTracks } from './remix.js';
import { chooseRoute } from './route.js';
import type { Destination } from './stream-output.js';
import { canStartOver, type WritePlan, writePass } from './write-pass.js';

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
  const { speed } = task.publishing;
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

  const route = chooseRoute({ video, container, encoderArgs, probe: task.probe, reencode });
  const wouldWaitTooLong = route.name === 'decoded' && canReadTwice(task) && !affordsDoubt(video, task);

  let remixing: Promise<readonly SoundTrack[]> | undefined;
  /** The tracks as the reader is to send them. */
  function asRead(): Promise<readonly SoundTrack[]> {
    remixing ??= loudnessLufs ? remixedTracks(task, audio, container, encoderArgs) : Promise.resolve(audio);
    return remixing;
  }

  const encoderOf = (index: number): string =>
    audioEncoderOf(audio[index] as AudioStreamInfo, { container, encoderArgs });

  /** That of the loudest track. */
  function speechLevel(tracks: readonly LoudnessBlocks[], { cuts }: Found): SpeechLevel {
    const target = { loudnessLufs: -23, encoder: encoderOf(0), isOneOfSeveral, speed };
    const own = tracks.map((blocks) => levellingFor(blocks, cuts, target).sourceLufs);
    const [loudest = Number.NaN] = own.filter(Number.isFinite).sort((a, b) => b - a);
    return { loudnessLufs: loudnessLufs ?? loudest, ceilingDb: ceilingDbFor(target.encoder) };
  }

  function level(
    tracks: readonly LoudnessBlocks[],
    { cuts, members, hasSpeech }: Found,
    loudnessLufs: number,
  ): Levelling[] {
    const target = { loudnessLufs, speed, isOneOfSeveral: isOneOfSeveral || tracks.length > 1 };
    const spoken = members.flatMap((member) => member.loudness.filter((_, at) => member.hasSpeech[at]));
    return tracks.map((blocks, index) => {
      const find = (own: LoudnessBlocks): FoundLevelling =>
        levellingFor(own, cuts, { ...target, encoder: encoderOf(index) });
      const own = find(blocks);
      const isBackground = !summed && hasSpeech[index] === false;
      const mostDb = Math.min(...(isBackground ? spoken : []).map((voice) => find(voice).gainDb));
      const levelling = own.gainDb > mostDb ? { ...own, gainDb: mostDb, shortLu: 0 } : own;
      const name = `${tracks.length > 1 ? `audio track ${index} of ` : ''}${nameOf(task)}`;
      for (const message of describeLevelling(name, levelling, loudnessLufs)) task.onMessage?.(message);
      return levelling;
    });
  }

  const survey = {
    video: isOneOfSeveral ? task.tracks.video : video,
    audio: sourceTracks,
    levelled: isMetered ? asRead : undefined,
    isOneOfSeveral,
  };

  async function gains(found?: Found): Promise<Pick<WritePlan, 'levellings' | 'mixing' | 'speech'>> {
    const isMeasured = found && loudnessLufs;
    // The tracks of one file keep their balance.
    const gainsDb = isMeasured && task.tracks.sum ? voiceGainsDb(found) : tracksToRead(audio).map(() => 0);
    const mixing = async (): Promise<Mixing> => ({
      gainsDb,
      isSummed: Boolean(summed),
      chainOf: await cleaningFor(task, wishes, gainsDb, found),
    });
    const tracks = usesMixer && needsLoudness ? await levelPass(task, survey, mixing) : (found?.loudness ?? []);
    const limits = usesMixer ? audio.map((_, at) => limitFor(encoderOf(at))) : undefined;
    return {
      mixing: usesMixer ? mixing : undefined,
      levellings: isMeasured ? level(tracks, found, loudnessLufs) : limits,
      speech: found && tracks[0] && hasBookends(task.publishing) ? speechLevel(tracks, found) : undefined,
    };
  }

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
      ...(await gains(found)),
      isLevelled: Boolean(loudnessLufs),
      route,
      audioCopy: isOneOfSeveral
        ? encodedAudio('files that are cut together are cut to the sample')
        : planAudioCopy(
            decided,
            { ...tracks, canStartOver: canStartOver(task, destination) },
            { ...wishes, isCleaned: isCleaned(wishes) },
          ),
      exactCopy,
      dissolveSeconds: (wishes.dissolveSeconds ?? 0) * task.publishing.speed,
      transform,
    });
  }

  return {
    survey,
    passes: usesMixer && needsLoudness ? ['level', 'write'] : ['write'],
    needsMeasuring: extras.needsTimeMap || isMetered || wouldWaitTooLong,
    write,
  };
}
