import type { JSX } from 'preact';
import type { Recording } from '../api.js';

export const DEFAULT_CHOICES = {
  isAuto: true,
  thresholdDb: -50,
  minSilenceSeconds: 0.5,
  marginBeforeSeconds: 0.1,
  marginAfterSeconds: 0.1,
  track: '0',
  encoderOptions: '',
};

export type Choices = typeof DEFAULT_CHOICES;

const TIMES = [
  { key: 'minSilenceSeconds', label: 'Shortest silence', min: 0.1, max: 5, step: 0.05 },
  { key: 'marginBeforeSeconds', label: 'Margin before sound', min: 0, max: 1, step: 0.01 },
  { key: 'marginAfterSeconds', label: 'Margin after sound', min: 0, max: 1, step: 0.01 },
] as const;

interface Props {
  choices: Choices;
  /** The threshold in use, which Auto may have found. */
  thresholdDb: number;
  tracks: Recording['audioTracks'];
  onChange(change: Partial<Choices>): void;
}

export function Controls({ choices, thresholdDb, tracks, onChange }: Props): JSX.Element {
  const wholeDb = Math.round(thresholdDb);
  return (
    <div class="controls">
      <div>
        <label for="threshold">Threshold</label>
        <label class="check">
          <input
            type="checkbox"
            checked={choices.isAuto}
            onChange={(event) => onChange({ isAuto: event.currentTarget.checked, thresholdDb: wholeDb })}
          />
          Auto
        </label>
        <b>{wholeDb} dB</b>
        <input
          id="threshold"
          type="range"
          min={-80}
          max={-10}
          value={wholeDb}
          onInput={(event) => onChange({ isAuto: false, thresholdDb: event.currentTarget.valueAsNumber })}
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
      {tracks.length > 1 && (
        <div>
          <label for="track">Listen to</label>
          <select id="track" value={choices.track} onChange={(event) => onChange({ track: event.currentTarget.value })}>
            {tracks.map(({ label }, index) => (
              <option key={index} value={index}>
                {label}
              </option>
            ))}
            <option value="all">All tracks</option>
          </select>
        </div>
      )}
    </div>
  );
}
