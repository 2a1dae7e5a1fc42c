import { formatSettings, parseSettings } from '@hushcut/decide';
import { spelledOut } from '@hushcut/decide/internal';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { download } from '../client.js';
import { ActionButton, FileButton } from '../fields.js';
import { choicesOf, settingsOf } from '../state/choices.js';
import { editsOfFlags, overruled } from '../state/flags.js';
import type { Project } from '../state/project.js';

/** Saves and loads what `--settings` reads. */
export function SettingsFile({ project }: { project: Project }): JSX.Element {
  const { choices, chooseForNow, history, durationSeconds } = project;
  const [error, setError] = useState('');

  async function load(file: File): Promise<void> {
    const settings = parseSettings(new Uint8Array(await file.arrayBuffer()), file.name);
    if (settings.invert) throw new Error(`${file.name}: the page has no use for invert. Leave it out.`);
    chooseForNow(choicesOf(spelledOut(settings)));
    const { cutList, keep, cut } = settings;
    if (cutList || keep || cut) history.apply(overruled(history.edits, editsOfFlags(settings, durationSeconds)));
    setError('');
  }
  const save = (): void => download(new Blob([formatSettings(settingsOf(choices))]), 'hushcut-settings.json');
  return (
    <>
      <div class="row">
        <ActionButton label="Save the settings" act={save} />
        <FileButton
          label="Load settings…"
          kind="Settings file"
          onFile={(file) => load(file).catch(({ message }: Error) => setError(message))}
        />
      </div>
      {error && <p role="alert">{error}</p>}
    </>
  );
}
