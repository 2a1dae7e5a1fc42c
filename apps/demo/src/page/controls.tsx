import type { JSX } from 'preact';
import type { Recording } from '../api.js';
import type { Choices } from './choices.js';
import { Check, Choice } from './fields.js';

const TIMES = [
  { key: 'minSilenceSeconds', label: 'Shortest silence', min: 0.1, max: 5, step: 0.05 },
  { key: 'minSoundSeconds', label: 'Shortest sound', min: 0, max: 1, step: 0.05 },
  { key: 'marginBeforeSeconds', label: 'Margin before sound', min: 0, max: 1, step: 0.01 },
  { key: 'marginAfterSeconds', label: 'Margin after sound', min: 0, max: 1, step: 0.01 },
] as const;

const SPEEDS = [0, 2, 4, 8, 16].map((speed) => [speed, speed ? `Play ${speed}× as fast` : 'Cut out'] as const);
const MOTIONS = Object.entries({
  off: 'Ignore',
  '': 'Keep',
  '0,0,70%,100%': 'Keep, but not a face on the right',
  '30%,0,70%,100%': 'Keep, but not a face on the left',
});

interface Props {
  choices: Choices;
  /** The threshold in use, which Auto may have found. */
  thresholdDb: number;
  recording: Recording;
  onChange(change: Partial<Choices>): void;
}

export function Controls({ choices, thresholdDb, recording, onChange }: Props): JSX.Element {
  const wholeDb = Math.round(thresholdDb);
  const tracks = recording.audioTracks.map(({ label }, index) => [`${index}`, label] as const);
  return (
    <div class="controls">
      <div>
        <Check label="Listen for speech" value={choices.isVoice} onChange={(isVoice) => onChange({ isVoice })} />
        <span class="hint">{choices.isVoice ? 'Works in a noisy room too.' : 'Off: loudness decides.'}</span>
      </div>
      <div class={choices.isVoice ? 'unused' : ''}>
        <label for="threshold">Threshold</label>
        <Check
          label="Auto"
          value={choices.isAuto && !choices.isVoice}
          onChange={(isAuto) => onChange({ isVoice: false, isAuto, thresholdDb: wholeDb })}
        />
        <b>{wholeDb} dB</b>
        <input
          id="threshold"
          type="range"
          min={-80}
          max={-10}
          value={wholeDb}
          onInput={(event) =>
            onChange({ isVoice: false, isAuto: false, thresholdDb: event.currentTarget.valueAsNumber })
          }
        />
      </div>
      {TIMES.map(({ key, label, ...range }) => (
        <div key={key}>
          <label for={key}>{label}</label>
          <b>{choices[key].toFixed(2)} s</b>
          <input
            id={key}
            type="range"
            {...range}
            value={choices[key]}
            onInput={(event) => onChange({ [key]: event.currentTarget.valueAsNumber })}
          />
        </div>
      ))}
      <Choice
        label="Pauses"
        value={choices.silentSpeed}
        options={SPEEDS}
        onChange={(silentSpeed) => onChange({ silentSpeed })}
      />
      {Boolean(recording.width) && (
        <Choice label="Motion" value={choices.motion} options={MOTIONS} onChange={(motion) => onChange({ motion })} />
      )}
      {tracks.length > 1 && (
        <Choice
          label="Listen to"
          value={choices.track}
          options={[...tracks, ['all', 'All tracks']]}
          onChange={(track) => onChange({ track })}
        />
      )}
    </div>
  );
}
