import { isSpeechless, widenMargins } from '@hushcut/decide/internal';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { rawOutputWarning } from '@hushcut/ffmpeg/internal';
import type { Levelling } from '@hushcut/loudness';
import { balanceGainsDb, type LoudnessBlocks, mixedBlocks } from '@hushcut/loudness/internal';
import type { TimeMap } from '@hushcut/timeline';
import { encodedAudio, planAudioCopy } from '../job/audio-copy.js';
import { RAW_NUT } from '../job/formats/containers.js';
import { mayChangeLevel, parseEncoderArgs } from '../job/formats/encoder-args.js';
import { canReadTwice, type Job, requireRereading } from '../job/job.js';
import { affordsDoubt } from '../job/limits.js';
import { tracksToWrite } from '../job/mix.js';
import type { RemoveOptions } from '../job/options.js';
import type { SoundTrack } from '../job/tracks.js';
import type { Found } from '../measure/find-cuts.js';
import type { Survey } from '../measure/measure-pass.js';
import { defaultAudioEncoder } from './audio-encoder.js';
import type { Destination } from './destination.js';
import { planExtras } from './extras/extras.js';
import { ceilingDbFor, describeLevelling, levellingFor } from './leveller.js';
import { isSteadyFilter, remixedTracks } from './remix.js';
import { chooseRoute } from './route.js';
import { canStartOver, type WritePlan, type Written, writePass } from './write-pass.js';

/** What a job will write. */
interface Output {
  /** What must be measured for it, if anything is. */
  readonly survey: Survey;
  /** Whether it needs the cuts before its first byte. */
  readonly needsMeasuring: boolean;
  /** Without `found`, it listens as it goes. The destination is left for the caller to commit. */
  write(found?: Found): Promise<Written>;
}

type Wishes = Omit<RemoveOptions, 'input' | 'output' | 'onProgress'>;

/** Chooses the tracks and extras that a destination gets, and warns of what it cannot hold. */
export function planOutput(job: Job, destination: Destination, wishes: Wishes, isOneOfSeveral = false): Output {
  const { transform, reencode = false, exactCopy, loudnessLufs } = wishes;
  const { container } = destination;
  const encoderArgs = parseEncoderArgs(wishes.encoderArgs ?? []);
  const { video, audio } = tracksToWrite(job.tracks, container, job.source.name);
  const summed = job.mix?.voices ?? audio[0]?.summed;
  const sourceTracks = audio[0]?.summed ? job.tracks.listened : audio;
  const isMixedDown = container.format === 'mp3' && audio.some(({ channels = 0 }) => channels > 2);
  const changesLevel = Boolean(loudnessLufs || summed) || isMixedDown || mayChangeLevel(encoderArgs, audio);
  const extras = planExtras(job, container, { video, audio: sourceTracks, changesLevel });
  const lostTags = container === RAW_NUT ? video.flatMap((stream) => rawOutputWarning(stream) ?? []) : [];
  for (const text of [...(job.mix?.leftOut ?? []), ...extras.warnings, ...lostTags])
    job.onMessage?.({ level: 'warning', text });
  if (loudnessLufs) requireRereading(job, 'the loudness is measured');
  if (loudnessLufs && !isSteadyFilter(encoderArgs)) {
    const text =
      'the audio filter runs after the loudness is set, and may change it. To level its result, filter first.';
    job.onMessage?.({ level: 'warning', text });
  }

  const route = chooseRoute({ video, container, encoderArgs, probe: job.probe, reencode });
  const wouldWaitTooLong = route.name === 'decoded' && canReadTwice(job) && !affordsDoubt(video, job);

  let remixing: Promise<readonly SoundTrack[]> | undefined;
  /** The tracks as the reader is to send them. */
  function asRead(): Promise<readonly SoundTrack[]> {
    remixing ??= loudnessLufs ? remixedTracks(job, audio, container, encoderArgs) : Promise.resolve(audio);
    return remixing;
  }

  const encoderOf = (index: number): string =>
    encoderArgs.audioEncoder ?? defaultAudioEncoder(audio[index] as AudioStreamInfo, container);

  function level(tracks: readonly LoudnessBlocks[], cuts: TimeMap, loudnessLufs: number): Levelling[] {
    return tracks.map((blocks, index) => {
      const target = { loudnessLufs, encoder: encoderOf(index), isOneOfSeveral: isOneOfSeveral || tracks.length > 1 };
      const levelling = levellingFor(blocks, cuts, target);
      const name = job.mix ? 'the mix' : `${tracks.length > 1 ? `audio track ${index} of ` : ''}${job.source.name}`;
      for (const message of describeLevelling(name, levelling, loudnessLufs)) job.onMessage?.(message);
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
    if (!job.mix)
      return { levellings: level(loudness.slice(-audio.length), cuts, loudnessLufs), voiceGainsDb: unchanged };
    const voices = loudness.slice(0, -1);
    const voiceGainsDb = balanceGainsDb(voices, cuts).map((db, at) =>
      isSpeechless(found.measurements.sound[at]) ? 0 : db,
    );
    const mixed = mixedBlocks(voices, loudness.at(-1) as LoudnessBlocks, voiceGainsDb);
    return { voiceGainsDb, levellings: level([mixed], cuts, loudnessLufs) };
  }

  async function write(found?: Found): Promise<Written> {
    const { thresholdDb } = found?.levels ?? job.settings;
    const decided = {
      ...job,
      settings: widenMargins({ ...job.settings, thresholdDb }, found?.extraMarginSeconds ?? 0),
    };
    const tracks = { video, audio: await asRead(), container, encoderArgs };
    return writePass(decided, {
      ...destination,
      ...tracks,
      changesLevel,
      // Video that must be decoded was measured by its usual rate alone. If nothing else rests on the cuts, they move to its real frames.
      cuts: isOneOfSeveral || extras.needsTimeMap ? found?.cuts : found?.decisions,
      findings: found,
      extras: await extras.prepare(found?.cuts),
      ...gains(found),
      route,
      audioCopy: isOneOfSeveral
        ? encodedAudio('files that are cut together are cut to the sample')
        : planAudioCopy(decided, { ...tracks, canStartOver: canStartOver(job, destination) }, wishes),
      exactCopy,
      transform,
    });
  }

  return {
    survey: {
      video: isOneOfSeveral ? job.tracks.video : video,
      audio: sourceTracks,
      levelled: loudnessLufs ? asRead : undefined,
    },
    needsMeasuring: extras.needsTimeMap || Boolean(loudnessLufs) || wouldWaitTooLong,
    write,
  };
}
