import { join as joinForShell } from 'shlex';
import type { Recording } from '../../api.js';
import type { Project } from '../state/project.js';

export const LIST_NAME = 'cuts.json';

/** No flag names single words or widens a pause, so those edits go through a list. */
export const needsList = ({ plan, history }: Project): boolean =>
  Boolean(plan?.transcript?.words.some(({ isCut }) => isCut) || history.edits.hurry?.length);

const unlessZero = (flag: string, value: number | undefined): string[] => (value ? [flag, `${value}`] : []);

function inputWords({ name, path, several }: Recording): string[] {
  if (!several) return [path ?? (/^-|^[^.]*$/.test(name) ? `./${name}` : name)];
  if ('join' in several) return [...several.join, '--join'];
  const offsets = several.mix.filter(({ offsetSeconds }) => offsetSeconds !== undefined);
  return [
    ...several.mix.map(({ input }) => input),
    ...(several.align ? ['--mix', '--align'] : ['--mix']),
    ...offsets.flatMap(({ input, offsetSeconds }) => ['--offset', `${input}=${offsetSeconds}`]),
  ];
}

function trackWords({ listened = [], measured }: Project): string[] {
  if (listened.length === (measured?.sound.length ?? 0)) return [];
  return [listened.length === 1 ? '-a' : '--merge-audio', listened.join()];
}

function detectingWords({ recording: { start = {} }, choices }: Project): string[] {
  const { marginBeforeSeconds: before, marginAfterSeconds: after, motion } = choices;
  const voice = [
    choices.isVoiceOnly ? '--voice-only' : '--voice',
    ...unlessZero('--voice-threshold', start.voiceThreshold),
  ];
  const watching = [
    ...(motion ? ['--motion-area', motion] : ['--motion']),
    ...unlessZero('--motion-threshold', start.motionThreshold),
  ];
  return [
    ...(choices.isVoice ? voice : ['-n', choices.isAuto ? 'auto' : `${choices.thresholdDb}dB`]),
    ...['-d', `${choices.minSilenceSeconds}`],
    // With their unit, two margins cannot be taken for one number with a decimal comma.
    ...['--margin', before === after ? `${before}` : `${before}s,${after}s`],
    ...unlessZero('--min-sound', choices.minSoundSeconds),
    ...(choices.keepPauseShare ? ['--keep-pause', `${Number((100 * choices.keepPauseShare).toFixed(4))}%`] : []),
    ...(motion === 'off' ? [] : watching),
    ...unlessZero('--silent-speed', choices.silentSpeed),
  ];
}

/** The `hushcut` command that makes the same result, quoted for a POSIX shell. */
export function equivalentCommand(project: Project): string {
  const { recording, choices, history } = project;
  const { keep, cut } = history.edits;
  const name = recording.path ?? recording.name;
  const options = choices.encoderOptions.match(/\S+/g) ?? [];
  const loudness = unlessZero('--loudness', choices.loudnessLufs);
  const cutting = [
    ...detectingWords(project),
    ...loudness,
    ...trackWords(project),
    ...keep.flatMap(({ start, end }) => ['--keep', `${start}-${end}`]),
    ...cut.flatMap(({ start, end }) => ['--cut', `${start}-${end}`]),
  ];
  const words = [
    ...['hushcut', ...inputWords(recording)],
    ...(needsList(project) ? ['--cuts', LIST_NAME, ...loudness] : cutting),
    ...['-o', `${name.replace(/^-/, './-').replace(/\.\w+$/, '')}-cut.${choices.extension || recording.extension}`],
    ...(options.length > 0 ? ['--', ...options] : []),
  ];
  return joinForShell(words);
}
