import { isSpeechless, widenMargins } from '@hushcut/decide/internal';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { type Container, mayChangeLevel, parseEncoderArgs, RAW_NUT, rawOutputWarning } from '@hushcut/ffmpeg/internal';
import type { Levelling } from '@hushcut/loudness';
import { balanceGainsDb, type LoudnessBlocks, mixedBlocks } from '@hushcut/loudness/internal';
import { TimeMap, toFlicks } from '@hushcut/timeline';
import { encodedAudio, planAudioCopy } from '../job/audio-copy.js';
import type { Job } from '../job/job.js';
import { affordsDoubt } from '../job/limits.js';
import { tracksToWrite } from '../job/sum.js';
import { canReadTwice, nameOf, type Outcome, requireRereading, type Task } from '../job/task.js';
import type { SoundTrack } from '../job/tracks.js';
import type { Found, Output } from '../measure/find-cuts.js';
import { defaultAudioEncoder } from './audio-encoder.js';
import type { Destination } from './destination.js';
import { planExtras } from './extras/extras.js';
import { ceilingDbFor, describeLevelling, levellingFor } from './leveller.js';
import { isSteadyFilter, remixedTracks } from './remix.js';
import { chooseRoute } from './route.js';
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

/** Chapters and subtitles count from the start of their own file. */
function onMainClock(cuts: TimeMap, { gathering }: Task): TimeMap {
  const startFlicks = toFlicks(gathering?.mainSeconds ?? 0);
  const map = new TimeMap(cuts.frameFlicks, -startFlicks);
  for (const { untilFlicks, speed } of cuts.toDecisions().slice(0, -1))
    map.extend({ untilFlicks: untilFlicks - startFlicks, speed });
  return map;
}

/** Chooses the tracks and extras that a destination gets, and warns of what it cannot hold. */
export function planOutput(task: Task, destination: Destination, { options: wishes, arrangement }: Job): Output {
  const { transform, reencode = false, exactCopy, loudnessLufs } = wishes;
  const isOneOfSeveral = arrangement === 'together';
  const container = isOneOfSeveral ? withoutPriming(destination.container) : destination.container;
  const encoderArgs = parseEncoderArgs(wishes.encoderArgs ?? []);
  const { video, audio } = tracksToWrite(task.tracks, container, task.source.name);
  const summed = audio[0]?.summed;
  const sourceTracks = summed ? task.tracks.listened : audio;
  const isMixedDown = container.format === 'mp3' && audio.some(({ channels = 0 }) => channels > 2);
  const changesLevel = Boolean(loudnessLufs || summed) || isMixedDown || mayChangeLevel(encoderArgs, audio);
  const extras = planExtras(task, container, { video, audio: sourceTracks, changesLevel, encoderArgs });
  const lostTags = container === RAW_NUT ? video.flatMap((stream) => rawOutputWarning(stream) ?? []) : [];
  for (const text of [...(task.leftOut ?? []), ...extras.warnings, ...lostTags])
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
    encoderArgs.audioEncoder ?? defaultAudioEncoder(audio[index] as AudioStreamInfo, container);

  function level(tracks: readonly LoudnessBlocks[], cuts: TimeMap, loudnessLufs: number): Levelling[] {
    return tracks.map((blocks, index) => {
      const target = { loudnessLufs, encoder: encoderOf(index), isOneOfSeveral: isOneOfSeveral || tracks.length > 1 };
      const levelling = levellingFor(blocks, cuts, target);
      const name = `${tracks.length > 1 ? `audio track ${index} of ` : ''}${nameOf(task)}`;
      for (const message of describeLevelling(name, levelling, loudnessLufs)) task.onMessage?.(message);
      return levelling;
    });
  }

  /** A sum is limited even where it is not levelled, so that it never clips. */
  function gains(found?: Found): Pick<WritePlan, 'levellings' | 'voiceGainsDb'> {
    const unchanged = summed?.map(() => 0);
    if (!found || !loudnessLufs) {
      return { levellings: summed && [{ gainDb: 0, ceilingDb: ceilingDbFor(encoderOf(0)) }], voiceGainsDb: unchanged };
    }
    const { loudness, cuts } = found;
    // The tracks of one file keep their balance.
    if (!task.tracks.sum)
      return { levellings: level(loudness.slice(-audio.length), cuts, loudnessLufs), voiceGainsDb: unchanged };
    const voices = loudness.slice(0, -1);
    const voiceGainsDb = balanceGainsDb(voices, cuts).map((db, at) =>
      isSpeechless(found.measurements.sound[at]) ? 0 : db,
    );
    const mixed = mixedBlocks(voices, loudness.at(-1) as LoudnessBlocks, voiceGainsDb);
    return { voiceGainsDb, levellings: level([mixed], cuts, loudnessLufs) };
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
      extras: await extras.prepare(cuts && onMainClock(cuts, task)),
      ...gains(found),
      route,
      audioCopy: isOneOfSeveral
        ? encodedAudio('files that are cut together are cut to the sample')
        : planAudioCopy(decided, { ...tracks, canStartOver: canStartOver(task, destination) }, wishes),
      exactCopy,
      transform,
    });
  }

  return {
    survey: {
      video: isOneOfSeveral ? task.tracks.video : video,
      audio: sourceTracks,
      levelled: loudnessLufs ? asRead : undefined,
    },
    needsMeasuring: extras.needsTimeMap || Boolean(loudnessLufs) || wouldWaitTooLong,
    write,
  };
}
