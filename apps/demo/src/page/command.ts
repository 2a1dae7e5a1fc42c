import type { Settings } from './plan.js';

function quote(word: string): string {
  return /^[\w./:,=+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The `hushcut` command that makes the same cuts, quoted for a POSIX shell. */
export function equivalentCommand(name: string, settings: Settings, track: string, encoderOptions: string): string {
  const { thresholdDb, minSilenceSeconds, marginBeforeSeconds: before, marginAfterSeconds: after } = settings;
  const options = encoderOptions.match(/\S+/g) ?? [];
  const words = [
    ...['hushcut', /^-|^[^.]*$/.test(name) ? `./${name}` : name],
    ...['-n', thresholdDb === 'auto' ? 'auto' : `${thresholdDb}dB`, '-d', `${minSilenceSeconds}`],
    // With their unit, two margins cannot be taken for one number with a decimal comma.
    ...['--margin', before === after ? `${before}` : `${before}s,${after}s`],
    ...(track === 'all' ? ['--merge-audio'] : track === '0' ? [] : ['-a', track]),
    ...settings.keep.flatMap(({ start, end }) => ['--keep', `${start}-${end}`]),
    ...settings.cut.flatMap(({ start, end }) => ['--cut', `${start}-${end}`]),
    ...['-o', name.replace(/^-/, './-').replace(/(\.\w+)?$/, (extension) => `-cut${extension || '.mkv'}`)],
    ...(options.length > 0 ? ['--', ...options] : []),
  ];
  return words.map(quote).join(' ');
}
