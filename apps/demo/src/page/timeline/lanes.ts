import { LEVELS_PER_SECOND, type SoundMeasurements } from '@hushcut/decide/internal';
import { toSeconds } from '@hushcut/timeline';
import { useMemo } from 'preact/hooks';
import type { Project } from '../state/project.js';
import { type Scale, scaleOf } from './scale.js';

const NO_LEVELS = new Int16Array();

/** One track, as it is drawn. */
export interface Lane {
  label?: string;
  levels: Int16Array;
  scale: Scale;
  isListened: boolean;
}

/** A track's name. In a mix it is its file's, with when that began on the timeline. */
function nameOf({ recording, measured }: Project, { track, input }: SoundMeasurements): string {
  if (input === undefined) return recording.audioTracks[track]?.label ?? `Track ${track + 1}`;
  const own = measured?.sound.filter((each) => each.input === input) ?? [];
  const number = own.length > 1 ? `, track ${own.findIndex((each) => each.track === track) + 1}` : '';
  const seconds = measured?.files?.find((file) => file.input === input)?.clock.stretches[0]?.offsetSeconds ?? 0;
  const began = `, began ${Math.abs(seconds).toFixed(2)} s ${seconds > 0 ? 'later' : 'earlier'}`;
  const name = recording.layout?.files.find((file) => file.input && input.startsWith(file.input))?.name ?? input;
  return `${name}${number}${Math.abs(seconds) < 0.005 ? '' : began}`;
}

/** A lane for each track. Until they are measured, one that grows. */
export function useLanes(project: Project): Lane[] {
  const { measured, progress, listened = [], choices } = project;
  // As detection hears them: a fixed threshold goes by the plain level, and anything else is better off without hum.
  const kind = choices.voice || choices.thresholdDb === 'auto' ? 'highPassedLevels' : 'levels';
  const growing = (!measured && progress?.levels) || NO_LEVELS;
  return useMemo(() => {
    if (!measured) return [{ levels: growing, scale: scaleOf(growing), isListened: true }];
    const leadCount = Math.round(toSeconds(measured.zeroFlicks ?? 0) * LEVELS_PER_SECOND);
    return measured.sound.map((sound): Lane => {
      const levels = sound[kind]?.subarray(leadCount) ?? NO_LEVELS;
      const isListened = listened.includes(sound.track);
      const label = `${nameOf(project, sound)}${isListened ? '' : ', not listened to'}`;
      const isNamed = measured.sound.length > 1 || measured.files;
      return { label: isNamed ? label : undefined, levels, scale: scaleOf(levels), isListened };
    });
  }, [measured, growing, kind, listened.join()]);
}
