import type { Edits, Recording } from '../api.js';
import type { Choices } from './choices.js';

function quote(word: string): string {
  return /^[\w./:,=+%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The `hushcut` command that makes the same result, quoted for a POSIX shell. */
export function equivalentCommand(recording: Recording, choices: Choices, { keep, cut }: Edits): string {
  const { marginBeforeSeconds: before, marginAfterSeconds: after, track, motion } = choices;
  const name = recording.path ?? recording.name;
  const options = choices.encoderOptions.match(/\S+/g) ?? [];
  const unlessZero = (flag: string, value: number): string[] => (value ? [flag, `${value}`] : []);
  const words = [
    ...['hushcut', !recording.path && /^-|^[^.]*$/.test(name) ? `./${name}` : name],
    ...(choices.isVoice ? ['--voice'] : ['-n', choices.isAuto ? 'auto' : `${choices.thresholdDb}dB`]),
    ...['-d', `${choices.minSilenceSeconds}`],
    // With their unit, two margins cannot be taken for one number with a decimal comma.
    ...['--margin', before === after ? `${before}` : `${before}s,${after}s`],
    ...unlessZero('--min-sound', choices.minSoundSeconds),
    ...(motion === 'off' ? [] : motion ? ['--motion-area', motion] : ['--motion']),
    ...unlessZero('--silent-speed', choices.silentSpeed),
    ...unlessZero('--loudness', choices.loudnessLufs),
    ...(track === 'all' ? ['--merge-audio'] : track === '0' ? [] : ['-a', track]),
    ...keep.flatMap(({ start, end }) => ['--keep', `${start}-${end}`]),
    ...cut.flatMap(({ start, end }) => ['--cut', `${start}-${end}`]),
    ...['-o', `${name.replace(/^-/, './-').replace(/\.\w+$/, '')}-cut.${choices.extension || recording.extension}`],
    ...(options.length > 0 ? ['--', ...options] : []),
  ];
  return words.map(quote).join(' ');
}
