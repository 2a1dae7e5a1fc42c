import { useMemo } from 'preact/hooks';
import type { Project } from '../state/project.js';
import { type Scale, scaleOf } from './scale.js';

/** One track, as it is drawn. */
export interface Lane {
  label?: string;
  levels: Int16Array;
  scale: Scale;
  isListened: boolean;
}

/** Where a file of a mix begins on the timeline. */
function beginning({ measured }: Project, label: string): string {
  const nameOf = (path: string): string => path.replace(/.*[/\\]/, '');
  const file = measured?.files?.find(({ input }) => `${label},`.startsWith(`${nameOf(input)},`));
  const seconds = file?.clock.stretches[0]?.offsetSeconds ?? 0;
  return Math.abs(seconds) < 0.005
    ? ''
    : `, began ${Math.abs(seconds).toFixed(2)} s ${seconds > 0 ? 'later' : 'earlier'}`;
}

/** A lane for each track. Until they are measured, one that grows. */
export function useLanes(project: Project): Lane[] {
  const { recording, measured, progress, listened = [], choices } = project;
  // As detection hears them: a fixed threshold goes by the plain level, and anything else is better off without hum.
  const kind = choices.voice || choices.thresholdDb === 'auto' ? 'highPassedLevels' : 'levels';
  const growing = measured ? undefined : progress?.levels;
  return useMemo(() => {
    if (!measured)
      return [{ levels: growing ?? new Int16Array(), scale: scaleOf(growing ?? new Int16Array()), isListened: true }];
    return measured.sound.map(({ track, [kind]: levels = new Int16Array() }): Lane => {
      const isListened = listened.includes(track);
      const name = recording.audioTracks[track]?.label ?? `Track ${track + 1}`;
      const label = `${name}${beginning(project, name)}${isListened ? '' : ', not listened to'}`;
      return {
        label: measured.sound.length > 1 || measured.files ? label : undefined,
        levels,
        scale: scaleOf(levels),
        isListened,
      };
    });
  }, [measured, growing, kind, listened.join()]);
}
