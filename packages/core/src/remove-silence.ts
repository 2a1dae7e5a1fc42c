import { HushcutError } from '@hushcut/ffmpeg';
import { openSource, withinTimeout } from '@hushcut/ffmpeg/internal';
import { DamagedInputError } from './damaged-input-error.js';
import { planExtras } from './extras/extras.js';
import { OutputFile } from './files/output-file.js';
import { type Job, openJob } from './job.js';
import type { RemoveOptions } from './options.js';
import { type Container, containerFor, RAW_NUT } from './plan/containers.js';
import { parseEncoderArgs } from './plan/encoder-args.js';
import { rawOutputWarning } from './plan/picture.js';
import { chooseRoute } from './plan/route.js';
import type { Tracks } from './plan/tracks.js';
import { detectResult, type RemoveResult } from './result.js';
import { renderOnRoute } from './routing.js';
import { scan } from './scan.js';

function tracksToWrite({ tracks, source }: Job, container: Container): Pick<Tracks, 'video' | 'audio'> {
  if (!container.videoEncoder && tracks.audio.length === 0) {
    throw new HushcutError(
      'NO_AUDIO',
      `${source.name} has no sound to put in a sound file.\nName a video file as the output.`,
    );
  }
  return {
    video: container.videoEncoder ? tracks.video : [],
    audio: container.hasOneAudioTrack ? tracks.listened.slice(0, 1) : tracks.audio,
  };
}

/** Removes the silence from a recording, in one pass. */
export function removeSilence(options: RemoveOptions): Promise<RemoveResult> {
  return withinTimeout(options, remove);
}

async function remove(options: RemoveOptions): Promise<RemoveResult> {
  const { output, overwrite, reencode = false } = options;
  const isFile = typeof output === 'string';
  const encoderArgs = parseEncoderArgs(options.encoderArgs ?? []);
  const container = isFile ? containerFor(output) : RAW_NUT;
  const source = await openSource(options.input, options.rawAudio);
  const file = isFile ? await OutputFile.reserve(output, { overwrite, inputs: [source.path] }) : undefined;
  const outputName = file?.name ?? 'the output';

  const job = { ...(await openJob(options, source)), hwaccel: options.hwaccel };
  const { video, audio } = tracksToWrite(job, container);
  const extras = planExtras(job, container, { video, audio });
  const lostLooks = container === RAW_NUT ? video.flatMap((stream) => rawOutputWarning(stream) ?? []) : [];
  for (const text of [...extras.warnings, ...lostLooks]) job.onMessage?.({ level: 'warning', text });
  const scanned = extras.needsTimeMap ? await scan({ ...job, progress: job.progress.prelude() }, video) : undefined;
  const knownCuts = scanned?.cutter.timeMap;

  try {
    const plan = {
      ...{ video, audio, container, encoderArgs, outputName, knownCuts },
      cutAudio: container.hasOneAudioTrack ? job.tracks.listened : audio,
      extras: await extras.prepare(knownCuts),
      transform: options.transform,
      path: file?.partialPath,
      stream: isFile ? undefined : output,
      discardOutput: () => file?.discard(),
    };
    const firstChoice = chooseRoute({ survey: job.survey, video, container, encoderArgs, reencode });
    const { route, reading } = await renderOnRoute(job, plan, firstChoice);
    const damage = await reading.findDamage();
    job.signal?.throwIfAborted();
    const otherName = file && damage ? options.damagedOutput : undefined;
    await (otherName ? file?.commitAs(otherName, [source.path]) : file?.commit());

    const { timeMap, copiedFrames, encodedFrames } = reading.cutter;
    const found = detectResult(timeMap, (scanned ?? reading).decider);
    const result = { ...found, route: route.name, routeReason: route.reason, copiedFrames, encodedFrames };
    if (damage) throw new DamagedInputError(source.name, damage, result, otherName ?? outputName);
    job.progress.finish(result.inputSeconds);
    return result;
  } finally {
    await file?.discard();
  }
}
