import { formatSettings, parseSettings } from '@hushcut/decide';
import { DEFAULT_THRESHOLD_DB, formatArea, parseArea, spelledOut } from '@hushcut/decide/internal';
import type { JSX } from 'preact';
import { ENDS, isMix } from '../../api.js';
import { download } from '../client.js';
import { ActionButton, Check, Choice, FileButton, More, Slider, useAttempt } from '../fields.js';
import { choicesOf } from '../state/choices.js';
import { editsOfFlags, overruled } from '../state/flags.js';
import { useProject } from '../state/project.js';
import { stillStruck } from '../state/transcript.js';

const describeSpeed = (speed?: number): string => (speed ? `Play them ${speed}× as fast` : 'Cut them out');
const SPEEDS = [undefined, 2, 4, 8, 16].map((speed) => [speed, describeSpeed(speed)] as const);
const DECIBELS = { min: -80, max: -10, step: 1, unit: 'decibels' } as const;
const MOTIONS = Object.entries({
  off: 'Changes nothing',
  '': 'Keeps the pause',
  '0,0,70%,100%': 'Keeps it, but for a face on the right',
  '30%,0,70%,100%': 'Keeps it, but for a face on the left',
});

function Tracks(): JSX.Element | null {
  const { recording, measured, listened = [], choose } = useProject();
  const tracks = measured?.sound.map(({ track }) => track) ?? [];
  if (tracks.length < 2 || isMix(recording)) return null;
  function set(changed: number, isOn?: boolean): void {
    const chosen = tracks.filter((track) => (track === changed ? isOn : listened.includes(track)));
    choose({ audioTracks: chosen.length === tracks.length ? undefined : chosen });
  }
  return (
    <fieldset>
      <legend class="hint">Keep what is said on these</legend>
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

function Motion(): JSX.Element {
  const { choices, choose } = useProject();
  const watched = choices.motionArea ? formatArea(choices.motionArea) : '';
  return (
    <Choice
      label="Motion in a pause"
      value={choices.motion ? watched : 'off'}
      options={MOTIONS}
      describe={(area) => `Keeps it, if within ${area}`}
      onChange={(area) =>
        choose({ motion: area !== 'off', motionArea: area && area !== 'off' ? parseArea(area) : undefined })
      }
    />
  );
}

/** Saves and loads what `--settings` reads. */
function SettingsFile(): JSX.Element {
  const { settings: inForce, chooseForNow, history, durationSeconds, words, measured } = useProject();
  const [outcome, attempt] = useAttempt();

  async function load(file: File): Promise<string[]> {
    const settings = parseSettings(new Uint8Array(await file.arrayBuffer()), file.name);
    if (settings.invert) throw new Error(`${file.name}: the page has no use for invert. Leave it out.`);
    chooseForNow(choicesOf(spelledOut(settings)));
    const wanted = editsOfFlags(settings, durationSeconds, measured?.chapters);
    history.apply(stillStruck(overruled(history.edits, wanted), words));
    const unmet = ENDS.filter((end) => settings[end] && settings[end] !== inForce[end]);
    return unmet.map((end) => `The page cannot open ${settings[end]} by its name. Choose it as the ${end}.`);
  }
  const save = (): void => download(new Blob([formatSettings(inForce)]), 'hushcut-settings.json');
  return (
    <>
      <div class="row">
        <ActionButton label="Save the settings" act={save} />
        <FileButton label="Load settings…" kind="Settings file" onFile={(file) => attempt(load(file))} />
      </div>
      {outcome}
    </>
  );
}

export function Controls(): JSX.Element {
  const { recording, choices, choose, field, plan, isCurrent } = useProject();
  const { voice } = choices;
  const chosenDb = typeof choices.thresholdDb === 'number' ? choices.thresholdDb : DEFAULT_THRESHOLD_DB;
  const db = Math.round(plan?.thresholdDb ?? chosenDb);
  const threshold = voice ? 'Or go by a threshold' : 'Threshold of silence';
  const setDb = (thresholdDb: number): void => choose({ voice: false, thresholdDb });
  const setAuto = (isAuto?: boolean): void => choose({ thresholdDb: isAuto ? 'auto' : db });
  return (
    <section class="column" aria-label="Settings" aria-busy={!(isCurrent && plan)}>
      <h2 class="font-bold">What is cut</h2>
      <Tracks />
      <Check label="Listen for speech" {...field('voice')} />
      <Slider label="Shortest silence to cut" min={0.1} max={5} {...field('minSilenceSeconds')} />
      <More label="Threshold and margins">
        {voice ? (
          <Check label="Cut music and laughter too" {...field('voiceOnly')} />
        ) : (
          <Check label="Set the level automatically" value={choices.thresholdDb === 'auto'} onChange={setAuto} />
        )}
        <div class={voice ? 'text-base-content/70 grayscale' : ''}>
          <Slider label={threshold} {...DECIBELS} value={db} onChange={setDb} />
        </div>
        <Slider label="Shortest sound to keep" {...field('minSoundSeconds')} />
        <Slider label="Margin before sound" step={0.01} {...field('marginBeforeSeconds')} />
        <Slider label="Margin after sound" step={0.01} {...field('marginAfterSeconds')} />
        <Slider label="Share of a pause to keep" unit="share" {...field('keepPauseShare')} />
        <Choice label="Pauses" options={SPEEDS} describe={describeSpeed} {...field('silentSpeed')} />
        {Boolean(recording.width) && <Motion />}
        <SettingsFile />
      </More>
    </section>
  );
}
