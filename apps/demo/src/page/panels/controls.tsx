import { DEFAULT_THRESHOLD_DB, formatArea, parseArea } from '@hushcut/decide/internal';
import type { JSX } from 'preact';
import { isMix } from '../../api.js';
import { Check, Choice, Slider, type SliderRange } from '../fields.js';
import type { Choices } from '../state/choices.js';
import type { Project } from '../state/project.js';
import { SettingsFile } from './settings-file.js';

const SLIDERS = [
  { name: 'minSilenceSeconds', label: 'Shortest silence to cut', min: 0.1, max: 5, step: 0.05, unit: 'seconds' },
  { name: 'minSoundSeconds', label: 'Shortest sound to keep', min: 0, max: 1, step: 0.05, unit: 'seconds' },
  { name: 'marginBeforeSeconds', label: 'Margin before sound', min: 0, max: 1, step: 0.01, unit: 'seconds' },
  { name: 'marginAfterSeconds', label: 'Margin after sound', min: 0, max: 1, step: 0.01, unit: 'seconds' },
  { name: 'keepPauseShare', label: 'Share of a pause to keep', min: 0, max: 1, step: 0.05, unit: 'share' },
] as const satisfies (SliderRange & { name: keyof Choices; label: string })[];

const describeSpeed = (speed: number): string => (speed ? `Play them ${speed}× as fast` : 'Cut them out');
const SPEEDS = [0, 2, 4, 8, 16].map((speed) => [speed, describeSpeed(speed)] as const);
const MOTIONS = Object.entries({
  off: 'Changes nothing',
  '': 'Keeps the pause',
  '0,0,70%,100%': 'Keeps it, but for a face on the right',
  '30%,0,70%,100%': 'Keeps it, but for a face on the left',
});

function Tracks({ project: { recording, measured, listened = [], choose } }: { project: Project }): JSX.Element | null {
  const tracks = measured?.sound.map(({ track }) => track) ?? [];
  if (tracks.length < 2 || isMix(recording)) return null;
  function set(changed: number, isOn: boolean): void {
    const chosen = tracks.filter((track) => (track === changed ? isOn : listened.includes(track)));
    choose({ audioTracks: chosen.length === tracks.length ? undefined : chosen });
  }
  return (
    <fieldset>
      <legend>Keep what is said on these</legend>
      {tracks.map((track) => (
        <Check
          key={track}
          label={`Listen to ${recording.audioTracks[track]?.label}`}
          value={listened.includes(track)}
          isLocked={`${listened}` === `${track}`}
          onChange={(isOn) => set(track, isOn)}
        />
      ))}
    </fieldset>
  );
}

export function Controls({ project }: { project: Project }): JSX.Element {
  const { recording, choices, choose, plan, isCurrent } = project;
  const { voice = false, motionArea } = choices;
  const chosenDb = typeof choices.thresholdDb === 'number' ? choices.thresholdDb : DEFAULT_THRESHOLD_DB;
  const thresholdDb = Math.round(plan?.thresholdDb ?? chosenDb);
  const watched = motionArea ? formatArea(motionArea) : '';
  return (
    <section aria-label="Settings" aria-busy={!(isCurrent && plan)}>
      <h2>What is cut</h2>
      <Tracks project={project} />
      <Check label="Listen for speech" value={voice} onChange={(voice) => choose({ voice })} />
      {voice ? (
        <Check
          label="Cut music and laughter too"
          value={choices.voiceOnly ?? false}
          onChange={(voiceOnly) => choose({ voiceOnly })}
        />
      ) : (
        <Check
          label="Set the level automatically"
          value={choices.thresholdDb === 'auto'}
          onChange={(isAuto) => choose({ thresholdDb: isAuto ? 'auto' : thresholdDb })}
        />
      )}
      <div class={voice ? 'unused' : ''}>
        <Slider
          label={voice ? 'Or go by a threshold' : 'Threshold of silence'}
          min={-80}
          max={-10}
          step={1}
          unit="decibels"
          value={thresholdDb}
          onChange={(thresholdDb) => choose({ voice: false, thresholdDb })}
        />
      </div>
      {SLIDERS.map(({ name, ...slider }) => (
        <Slider key={name} {...slider} value={choices[name]} onChange={(value) => choose({ [name]: value })} />
      ))}
      <Choice
        label="Pauses"
        value={choices.silentSpeed ?? 0}
        options={SPEEDS}
        describe={describeSpeed}
        onChange={(speed) => choose({ silentSpeed: speed || undefined })}
      />
      {Boolean(recording.width) && (
        <Choice
          label="Motion in a pause"
          value={choices.motion ? watched : 'off'}
          options={MOTIONS}
          describe={(area) => `Keeps it, if within ${area}`}
          onChange={(area) =>
            choose({ motion: area !== 'off', motionArea: area && area !== 'off' ? parseArea(area) : undefined })
          }
        />
      )}
      <SettingsFile project={project} />
    </section>
  );
}
