import type { Measurements } from '@hushcut/decide/internal';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import { isRewindable, type ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { LoudnessBlocks } from '@hushcut/loudness/internal';
import { toFlicks } from '@hushcut/timeline';
import { tracksToRead } from '../job/sum.js';
import type { Task } from '../job/task.js';
import { distrust, type SoundTrack } from '../job/tracks.js';
import { Mixer, type Mixing } from '../read/mixer.js';
import { type Reader, readerFor } from '../read/reader.js';
import { type GivenUp, runPass } from '../read/run-pass.js';
import { type LevelKind, Measurer } from './measurer.js';
import { WorkerPool } from './stretch/pool.js';

/** What to measure of a job's recording. */
export interface Survey {
  /** Cuts follow the frames of the first. */
  readonly video: readonly VideoStreamInfo[];
  /** At least the tracks that are listened to. */
  readonly audio: readonly AudioStreamInfo[];
  /** Default: those that the job's threshold goes by. */
  readonly levelKinds?: readonly LevelKind[];
  /** Gives the tracks whose loudness is wanted, as they will be encoded. */
  readonly levelled?: () => Promise<readonly SoundTrack[]>;
  /** Whether other files are levelled beside it. */
  readonly isOneOfSeveral?: boolean;
}

export interface Measured {
  readonly measurements: Measurements;
  /** For each levelled track of the survey. A sum has one for each voice. */
  readonly loudness: readonly LoudnessBlocks[];
  /** For each of those, unless it is levelled alone. */
  readonly hasSpeech: readonly boolean[];
  /** It can tell of damage. */
  readonly reader: Reader;
}

const layoutOf = ({ remix, channelLayout }: SoundTrack): string => remix?.channelLayout ?? channelLayout ?? 'unknown';

/** Decodes the sound. Of the picture it reads only the first track's packets, for their times. */
export function soundReader(task: Task, survey: Survey, processes: ProcessGroup, givenUp: GivenUp): Reader {
  const video = survey.video.slice(0, 1);
  const readsPackets = !givenUp.videoPackets && video.some((stream) => !distrust(stream, task.probe));
  // With no sound either, only decoding can tell where the recording ends.
  const videoForm = readsPackets ? 'packets' : survey.audio.length > 0 ? 'unread' : 'decoded';
  const canRetry = readsPackets && isRewindable(task.source);
  const isOnlyMeasured = (task.settings.isVoice || !task.settings.detector) && !survey.levelled;
  return readerFor(task, { video, videoForm, audio: survey.audio, canRetry, isOnlyMeasured }, processes);
}

/** One read that decides nothing. A job with a cut list is listened to only for its words. */
export async function measurePass(task: Task, survey: Survey): Promise<Measured> {
  const { settings, edits } = task;
  const { levelKinds = [settings.thresholdDb === 'auto' ? 'highPassedLevels' : 'levels'] } = survey;
  const levelled = (await survey.levelled?.()) ?? [];
  // Of a sum, each voice is listened to as it is levelled, and is metered.
  const voices = levelled[0]?.summed ?? [];
  const heard = voices.length > 0 ? [] : survey.audio.filter((track) => !levelled.includes(track));
  const audio = [...heard, ...tracksToRead(levelled)];
  const metered = voices.length > 0 ? voices.flatMap(() => levelled) : levelled;
  const isCompared = voices.length > 0 ? task.tracks.sum : levelled.length > (survey.isOneOfSeveral ? 0 : 1);
  const voice = isCompared ? await import('@hushcut/voice') : undefined;
  const { reader, measurer } = await runPass(task, 'measure', (processes, givenUp) => {
    const reader = soundReader(task, { ...survey, audio }, processes, givenUp);
    const workers = new WorkerPool(task, reader.plan, processes, false);
    const measurer = new Measurer({
      ...settings,
      workers,
      listened: reader.listened,
      levelKinds: edits.cutList && !edits.transcript ? [] : levelKinds,
      levelled: metered.map(layoutOf),
      VoiceMeter: voice?.VoiceMeter,
      video: reader.videoTracks[0],
      onDamage: reader.source.onDamage,
    }).on('error', workers.onError);
    return { reader, measurer, start: () => [measurer] };
  });
  const { measurements, ...levels } = measurer.result(reader.source.endFlicks);
  const zero = task.zeroSeconds !== 0 && { zeroFlicks: toFlicks(task.zeroSeconds) };
  const soundStretches = reader.source.aligner?.soundStretches;
  return { reader, ...levels, measurements: { ...measurements, ...zero, ...(soundStretches && { soundStretches }) } };
}

/** One more read, for the loudness of each track as the mixer makes it. */
export async function levelPass(task: Task, survey: Survey, mixing: () => Promise<Mixing>): Promise<LoudnessBlocks[]> {
  const tracks = (await survey.levelled?.()) ?? [];
  const { measurer } = await runPass(task, 'level', async (processes, givenUp) => {
    const reader = soundReader(task, { ...survey, audio: tracksToRead(tracks) }, processes, givenUp);
    const workers = new WorkerPool(task, reader.plan, processes, false);
    const wanted = { listened: [], levelKinds: [], levelled: tracks.map(layoutOf), video: undefined };
    const measurer = new Measurer({ ...wanted, workers }).on('error', workers.onError);
    const mixer = new Mixer(await mixing());
    return { reader, measurer, start: () => [mixer, measurer] };
  });
  return measurer.result(0).loudness;
}
