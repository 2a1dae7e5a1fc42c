import { refuse } from '@hushcut/decide/internal';
import type { CutList, ExportFormat } from '@hushcut/timeline';
import { isTimeline } from '@hushcut/timeline/internal';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { exportName, isMix, layoutOf } from '../../api.js';
import { download, post, request } from '../client.js';
import { ActionButton, Choice, FileButton, More, useAttempt } from '../fields.js';
import { fromCutList } from '../state/edits.js';
import { useProject } from '../state/project.js';
import { useStored } from '../state/stored.js';
import { stillStruck } from '../state/transcript.js';
import { equivalentCommand, needsList } from './command.js';

const FORMATS = Object.entries({
  json: 'Cut list (JSON)',
  csv: 'Cut list (CSV)',
  audacity: 'Audacity labels',
  fcp7: 'Premiere Pro (FCP 7 XML)',
  fcpxml: 'Final Cut Pro (FCPXML)',
  mlt: 'Shotcut (MLT)',
  otio: 'Resolve, Kdenlive (OpenTimelineIO)',
  edl: 'EDL (CMX 3600)',
} satisfies Record<ExportFormat, string>);
const CLOCKS = Object.entries({ '': 'The usual for the format', timecode: 'The camera’s timecode', zero: 'Zero' });
const NOT_COPIED = 'The browser did not allow copying. Select the command and copy it yourself.';

export function ExportPanel(): JSX.Element {
  const project = useProject();
  const { recording, durationSeconds, history, cutList } = project;
  const command = equivalentCommand(project);
  const listName = exportName(recording, 'json');
  const [{ format: last, countFrom }, choose] = useStored('localStorage', 'export', { format: 'json', countFrom: '' });
  // An EDL plays one file at a time.
  const formats = FORMATS.filter(([name]) => name !== 'edl' || !isMix(recording));
  const format = formats.some(([name]) => name === last) ? (last as ExportFormat) : 'json';
  const uploads = layoutOf(recording).files.flatMap(({ name, path }) => (path ? [] : name));
  const setClock = (countFrom: string): void => choose({ countFrom });
  const [outcome, attempt] = useAttempt();
  const [copied, setCopied] = useState('');

  async function exportCuts(): Promise<string[]> {
    const { dissolveSeconds } = project.settings;
    const wanted = { cutList, format, dissolveSeconds, countFrom: (isTimeline(format) && countFrom) || undefined };
    const response = await post(`recordings/${recording.id}/export`, wanted);
    download(await response.blob(), exportName(recording, format));
    return JSON.parse(decodeURIComponent(response.headers.get('X-Warnings') ?? '[]'));
  }

  async function importList(body: File): Promise<string[]> {
    const read = request(`cut-lists/${recording.id}`, { method: 'POST', body });
    const response = await read.catch(({ message }: Error) => refuse(`${body.name}: ${message}`));
    const { cutList, warnings }: { cutList: CutList; warnings: string[] } = await response.json();
    const { duration = durationSeconds, keep } = cutList;
    if (Math.abs(duration - durationSeconds) > 1) warnings.push('The list was made for a recording of another length.');
    if (keep.some(({ speed = 1 }) => speed !== 1))
      warnings.push('Its spans at another speed follow this page’s settings.');
    history.apply(stillStruck({ ...history.edits, ...fromCutList(cutList, durationSeconds) }, project.words));
    return warnings;
  }

  async function copy(): Promise<string[]> {
    await navigator.clipboard.writeText(command).catch(() => refuse(NOT_COPIED));
    setCopied(command);
    return [];
  }

  return (
    <More label="Take the cuts elsewhere">
      <Choice label="Format" value={format} options={formats} onChange={(format) => choose({ format })} />
      {isTimeline(format) && <Choice label="Count times from" value={countFrom} options={CLOCKS} onChange={setClock} />}
      <div class="row">
        <ActionButton label="Download the cuts" act={cutList && (() => attempt(exportCuts()))} />
        <FileButton label="Import a cut list…" kind="Cut list" onFile={(file) => attempt(importList(file))} />
      </div>
      {uploads.length > 0 && isTimeline(format) && (
        <p class="hint">
          A browser does not tell where an upload came from, so your editor will ask you to relink {uploads.join(', ')}.
          “hushcut ui FILE” avoids that.
        </p>
      )}
      {outcome}
      <div class="row justify-between">
        The same in a terminal
        <ActionButton
          label={copied === command ? 'Copied' : 'Copy the command'}
          look="btn-sm"
          act={() => attempt(copy())}
        />
      </div>
      {needsList(project) && <p class="hint">For this command, save the cut list (JSON) as {listName}.</p>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
      <code class="note max-h-44 overflow-auto bg-base-300 text-xs select-all" tabIndex={0}>
        {command}
      </code>
    </More>
  );
}
