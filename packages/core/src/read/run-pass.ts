import { pipeline } from 'node:stream/promises';
import { CutError, type CutErrorCode } from '@hushcut/cut';
import { cutsWords, DEFAULT_THRESHOLD_DB } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { NutError } from '@hushcut/nut';
import { toSeconds } from '@hushcut/timeline';
import type { PassName } from '../job/progress-meter.js';
import { nameOf, type Task } from '../job/task.js';
import type { Reader } from './reader.js';

/** What a pass may have to do without, and why: taking video packets as they are, copying the sound's, or its workers. */
export type GivenUp = { readonly videoPackets?: string; readonly audioPackets?: string; readonly workers?: string };

/** For each reason that a pass can start over for, what it then does without. */
const FALLBACKS: Partial<Record<CutErrorCode, keyof GivenUp>> = {
  UNTRUSTED_PACKETS: 'videoPackets',
  SEAM_MISMATCH: 'videoPackets',
  AUDIO_NOT_COPYABLE: 'audioPackets',
  AUDIO_NOT_JOINABLE: 'workers',
};

class DamageAheadOfWorkers extends CutError {}

/** For a stage whose workers have sound under way, which breaking off at damage would lose. The pass starts over. */
export function failAtDamage(processes: ProcessGroup, error: unknown): void {
  if (!(error instanceof CutError) || error.code !== 'AUDIO_OUT_OF_ORDER') return;
  processes.fail(new DamageAheadOfWorkers(error.code, error.message));
}

/** One attempt at reading a recording from start to end. */
export interface Pass {
  readonly reader: Reader;
  /** Starts any other processes, and gives the stages that follow the aligner. */
  start(): readonly NodeJS.WritableStream[];
  /** How far it has come. Default: as far as has been read. */
  positionSeconds?(): number;
  /** Whether it has anything worth keeping, if the input breaks off. Default: yes. */
  hasResult?(): boolean;
  /** Waits for what goes on beyond the last stage. */
  ended?(): Promise<unknown>;
  /** Has the last word on how it went, once no process is left. */
  finish?(run: Promise<void>): Promise<void>;
  /** Takes back its output, before it starts over. */
  discard?(error: unknown): Promise<void>;
}

function nothingKept(task: Task): [HushcutError['code'], string] {
  const { settings, edits, tracks } = task;
  const name = nameOf(task);
  if (edits.cutList || edits.cut || edits.invert || cutsWords(edits)) {
    const cause = edits.invert ? `nothing would be removed from ${name}` : `the cuts leave nothing of ${name}`;
    return ['NOTHING_KEPT', `${cause}, so nothing was written.\nCheck the times and the threshold.`];
  }
  if (settings.isVoice || tracks.listened.length === 0) {
    const lack = tracks.listened.length === 0 ? 'nothing moves' : 'no speech is heard';
    return ['NOTHING_KEPT', `${lack} in ${name}, so nothing was written.\nLower the threshold, or check the input.`];
  }
  const level =
    settings.thresholdDb === 'auto' ? 'the automatic threshold' : `${settings.thresholdDb ?? DEFAULT_THRESHOLD_DB} dB`;
  const length = settings.minSoundSeconds > 0 ? ` for ${settings.minSoundSeconds} s` : '';
  const finding = settings.detector ? 'the detector keeps nothing' : `nothing in it reaches ${level}`;
  return ['ALL_SILENT', `${name} is silent from start to end: ${finding}${length}, so nothing was written.`];
}

/** A stage's error in the user's terms. Any other is returned as it is. */
async function explain(error: unknown, task: Task, reader: Reader): Promise<unknown> {
  const { name } = task.source;
  const worded = (code: HushcutError['code'], message: string): HushcutError =>
    new HushcutError(code, message, { cause: error });
  if (error instanceof NutError) {
    return worded('FFMPEG_FAILED', `ffmpeg's output broke off while reading ${name}: ${error.message}`);
  }
  if (!(error instanceof CutError)) return error;
  if (error.code === 'NOTHING_KEPT') {
    const damage = await reader.source.findDamage();
    if (!damage) return worded(...nothingKept(task));
    return worded('INPUT_UNREADABLE', `${name} ${damage}, with no sound before that.\nGet a whole copy of it.`);
  }
  if (error.code === 'LIMIT_EXCEEDED') {
    const { detector, isVoice } = task.settings;
    const remedy = detector && !isVoice ? 'Have the detector answer sooner, shorten' : 'Shorten';
    const step = `${remedy} the shortest silence and the margins, or split the recording.`;
    return worded('LIMIT_EXCEEDED', `cannot cut ${name}: ${error.message}.\n${step}`);
  }
  return worded('INPUT_UNREADABLE', `cannot cut ${name}: ${error.message}.\nConvert it with ffmpeg first.`);
}

/** Runs a pass, and starts it over on a slower way for as long as `FALLBACKS` has one. */
export async function runPass<Prepared extends Pass>(
  task: Task,
  name: PassName,
  prepare: (processes: ProcessGroup, givenUp: GivenUp) => Prepared | Promise<Prepared>,
  givenUp: GivenUp = {},
): Promise<Prepared> {
  const processes = new ProcessGroup(givenUp.workers ? { ...task, threads: 1 } : task);
  const pass = await prepare(processes, givenUp);
  const { reader, positionSeconds = () => toSeconds(reader.source.endFlicks) } = pass;
  const run = processes.run(() => {
    const flow = pipeline([...reader.open(), ...pass.start()], { signal: processes.signal });
    return Promise.all([reader.source.follow(flow, pass.hasResult), pass.ended?.()]);
  });
  try {
    await task.progress.watch(name, pass.finish?.(run) ?? run, positionSeconds);
    return pass;
  } catch (error) {
    const lost = error instanceof DamageAheadOfWorkers ? 'workers' : error instanceof CutError && FALLBACKS[error.code];
    const isFinal = !lost || givenUp[lost] || (lost === 'videoPackets' && !reader.plan.canRetry);
    if (isFinal) throw await explain(error, task, reader);
    const { code, message } = error as CutError;
    task.onMessage?.({ level: 'info', text: `starting over (${code}): ${message}` });
    await pass.discard?.(error);
    return runPass(task, name, prepare, { ...givenUp, [lost]: message });
  }
}
