import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import type { TimeMap } from '@hushcut/timeline';
import { cut } from './cut-pass.js';
import { planExtras } from './extras/extras.js';
import type { Job } from './job.js';
import { levelTracks } from './level-tracks.js';
import { encodedAudio, planAudioCopy } from './plan/audio-copy.js';
import { RAW_NUT } from './plan/containers.js';
import { parseEncoderArgs } from './plan/encoder-args.js';
import type { RemoveOptions } from './plan/options.js';
import { rawOutputWarning } from './plan/picture.js';
import { chooseRoute } from './plan/route.js';
import { tracksToWrite } from './plan/tracks.js';
import { detectResult, type RemoveResult } from './result.js';
import { scan } from './scan.js';
import { defaultAudioEncoder } from './write/audio-encoder.js';
import type { Destination } from './write/destination.js';

export interface Written {
  readonly result: RemoveResult;
  /** How the input fell short, as words that follow its name. */
  readonly damage: string | undefined;
}

/** Plans the output and writes it, but does not commit it. `sharedCuts` are those of files that are cut together. */
export async function writeCut(
  job: Job,
  destination: Destination,
  options: Omit<RemoveOptions, 'input' | 'output' | 'onProgress'>,
  sharedCuts?: TimeMap,
): Promise<Written> {
  const { transform, reencode = false, exactCopy = false, loudnessLufs } = options;
  const { container } = destination;
  const encoderArgs = parseEncoderArgs(options.encoderArgs ?? []);
  const { video, audio, cutAudio } = tracksToWrite(job.tracks, container, job.source.name);
  const wanted = planExtras(job, container, { video, audio });
  const lostTags = container === RAW_NUT ? video.flatMap((stream) => rawOutputWarning(stream) ?? []) : [];
  for (const text of [...wanted.warnings, ...lostTags]) job.onMessage?.({ level: 'warning', text });
  const needsScan = wanted.needsTimeMap && !sharedCuts;
  const scanned = needsScan ? await scan({ ...job, progress: job.progress.prelude() }, video) : undefined;
  const knownCuts = sharedCuts ?? scanned?.cutter.timeMap;
  const extras = await wanted.prepare(knownCuts);

  const encoderOf = (track: AudioStreamInfo): string =>
    encoderArgs.audioEncoder ?? defaultAudioEncoder(track, container);
  const levellings = loudnessLufs
    ? await levelTracks(job, {
        loudnessLufs,
        audio: cutAudio,
        encoderOf,
        knownCuts,
        isOneOfSeveral: Boolean(sharedCuts),
      })
    : undefined;
  const audioCopy = sharedCuts
    ? encodedAudio('files that are cut together are cut to the sample')
    : planAudioCopy(job, { video, audio, container, encoderArgs }, options);
  const pass = await cut(
    job,
    {
      ...destination,
      video,
      audio,
      cutAudio,
      encoderArgs,
      extras,
      knownCuts,
      transform,
      exactCopy,
      audioCopy,
      levellings,
    },
    chooseRoute({ probe: job.probe, video, container, encoderArgs, reencode }),
  );
  const damage = await pass.reader.findDamage();
  job.signal?.throwIfAborted();

  const { timeMap, copiedFrames, encodedFrames } = pass.cutter;
  const result = {
    ...detectResult(timeMap, (scanned ?? pass).detection.stage),
    route: pass.route.name,
    routeReason: pass.route.reason,
    copiedFrames,
    encodedFrames,
    copiedAudioTracks: pass.audioCopy.copied.length,
    audioReason: pass.audioCopy.reason,
  };
  return { result, damage };
}
