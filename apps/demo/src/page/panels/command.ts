import type { Settings } from '@hushcut/decide';
import { flagOf, formatArea, givenOptions, WRITING } from '@hushcut/decide/internal';
import { join as joinForShell } from 'shlex';
import { exportName, layoutOf, type Recording } from '../../api.js';
import { typedName } from '../format.js';
import type { Project } from '../state/project.js';

export const CHAPTERS_NAME = 'chapters.txt';

/** No flag names single words or widens a pause, so those edits go through a list. */
export const needsList = ({ plan, history }: Project): boolean =>
  Boolean(plan?.transcript?.words.some(({ isCut }) => isCut) || history.edits.hurry?.length);

function inputWords(recording: Recording): string[] {
  const { files, hasParts, isMix, align } = layoutOf(recording);
  const placed = files.filter(({ offsetSeconds }) => offsetSeconds !== undefined);
  return [
    ...files.map(typedName),
    ...(hasParts ? ['--join'] : []),
    ...(isMix ? ['--mix'] : []),
    ...(align ? ['--align'] : []),
    ...placed.flatMap((file) => ['--offset', `${typedName(file)}=${file.offsetSeconds}`]),
  ];
}

function trackWords(tracks: NonNullable<Settings['audioTracks']>): string[] {
  return [tracks !== 'all' && tracks.length === 1 ? '-a' : '--merge-audio', `${tracks}`];
}

/** Most settings need no line here, as their flag is their name less its unit. */
function flagWords(settings: Settings): string[] {
  const { thresholdDb, marginBeforeSeconds: before, marginAfterSeconds: after, motionArea, audioTracks } = settings;
  const irregular: Partial<Record<string, string[]>> = {
    thresholdDb: ['-n', thresholdDb === 'auto' ? 'auto' : `${thresholdDb}dB`],
    minSilenceSeconds: ['-d', `${settings.minSilenceSeconds}`],
    // With their unit, two margins cannot be taken for one number with a decimal comma.
    marginBeforeSeconds: ['--margin', before === after ? `${before}` : `${before}s,${after}s`],
    marginAfterSeconds: [],
    motionArea: motionArea && ['--motion-area', formatArea(motionArea)],
    chapters: ['--chapters', CHAPTERS_NAME],
    denoise: settings.denoise === 0 ? ['--denoise', '0'] : undefined,
    audioTracks: audioTracks && trackWords(audioTracks),
  } satisfies Partial<Record<keyof Settings, unknown>>;
  return Object.entries(settings).flatMap(([name, value]) => {
    const flag = `--${flagOf(name).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const regular = value === true ? [flag] : [flag, `${value}`];
    return irregular[name] ?? (value ? regular : []);
  });
}

/** The `hushcut` command that makes the same result, quoted for a POSIX shell. */
export function equivalentCommand(project: Project): string {
  const { recording, choices, history } = project;
  const { keep, cut } = history.edits;
  const chapters = project.givenChapters?.[0] && { chapters: project.givenChapters };
  const { encoderArgs, ...settings } = { ...project.settings, ...chapters };
  const cutting = [
    ...flagWords(settings),
    ...keep.flatMap(({ start, end }) => ['--keep', `${start}-${end}`]),
    ...cut.flatMap(({ start, end }) => ['--cut', `${start}-${end}`]),
  ];
  const listed = ['--cuts', exportName(recording, 'json'), ...flagWords(givenOptions(WRITING, settings))];
  const words = [
    ...['hushcut', ...inputWords(recording)],
    ...(needsList(project) ? listed : cutting),
    ...['-o', `${typedName(recording).replace(/\.\w+$/, '')}-cut.${choices.extension || recording.extension}`],
    ...(encoderArgs ? ['--', ...encoderArgs] : []),
  ];
  return joinForShell(words);
}
