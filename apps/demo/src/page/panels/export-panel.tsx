import type { CutList, ExportFormat } from '@hushcut/timeline';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { download, post, requestJson } from '../client.js';
import { ActionButton, Choice, FileButton, Notes } from '../fields.js';
import { fromCutList } from '../state/edits.js';
import { finalCutList, type Project } from '../state/project.js';
import { useStored } from '../state/stored.js';
import { equivalentCommand, LIST_NAME, needsList } from './command.js';

const FORMATS: Record<ExportFormat, string> = {
  json: 'Cut list (JSON)',
  csv: 'Cut list (CSV)',
  audacity: 'Audacity labels',
  fcp7: 'Premiere Pro (FCP 7 XML)',
  fcpxml: 'Final Cut Pro (FCPXML)',
  mlt: 'Shotcut (MLT)',
  otio: 'Resolve, Kdenlive (OpenTimelineIO)',
  edl: 'EDL (CMX 3600)',
};

async function save(response: Response): Promise<void> {
  const header = response.headers.get('Content-Disposition') ?? '';
  const encodedName = /filename\*=UTF-8''([^;]+)/i.exec(header)?.[1];
  const name = encodedName ? decodeURIComponent(encodedName) : (/filename="(.*)"/.exec(header)?.[1] ?? 'cuts');
  download(await response.blob(), name);
}

const CLOCKS = [
  ['', 'The usual for the format'],
  ['timecode', 'The camera’s timecode'],
  ['zero', 'Zero'],
] as const;

export function ExportPanel({ project }: { project: Project }): JSX.Element {
  const { recording, durationSeconds, history } = project;
  const cutList = finalCutList(project);
  const command = equivalentCommand(project);
  const [{ format, countFrom }, choose] = useStored('localStorage', 'export', { format: 'json', countFrom: '' });
  const isTimeline = !['json', 'csv', 'audacity'].includes(format);
  const [outcome, setOutcome] = useState<{ warnings?: string[]; error?: string }>({});
  const [copied, setCopied] = useState('');

  async function exportCuts(): Promise<void> {
    const response = await post(`recordings/${recording.id}/export`, {
      cutList,
      format,
      countFrom: (isTimeline && countFrom) || undefined,
    });
    await save(response);
    setOutcome({ warnings: JSON.parse(decodeURIComponent(response.headers.get('X-Warnings') ?? '[]')) });
  }

  async function importList(body: File): Promise<void> {
    const { cutList, warnings } = await requestJson<{ cutList: CutList; warnings: string[] }>(
      `cut-lists/${recording.id}`,
      { method: 'POST', body },
    );
    const { duration = durationSeconds, keep } = cutList;
    if (Math.abs(duration - durationSeconds) > 1) warnings.push('The list was made for a recording of another length.');
    if (keep.some(({ speed = 1 }) => speed !== 1))
      warnings.push('Its spans at another speed follow this page’s settings.');
    history.apply({ ...history.edits, ...fromCutList(cutList, durationSeconds) });
    setOutcome({ warnings });
  }

  function copy(): void {
    navigator.clipboard.writeText(command).then(
      () => setCopied(command),
      () => setOutcome({ error: 'The browser did not allow copying. Select the command and copy it yourself.' }),
    );
  }

  return (
    <section aria-label="Export">
      <h2>Or take the cuts elsewhere</h2>
      <Choice
        label="Format"
        value={format}
        options={Object.entries(FORMATS)}
        onChange={(format) => choose({ format })}
      />
      {isTimeline && (
        <Choice<string>
          label="Count times from"
          value={countFrom}
          options={CLOCKS}
          onChange={(countFrom) => choose({ countFrom })}
        />
      )}
      <div class="row">
        <button
          type="button"
          disabled={!cutList}
          onClick={() => exportCuts().catch(({ message }: Error) => setOutcome({ error: message }))}
        >
          Download the cuts
        </button>
        <FileButton
          label="Import a cut list…"
          kind="Cut list"
          onFile={(file) =>
            importList(file).catch(({ message }: Error) => setOutcome({ error: `${file.name}: ${message}` }))
          }
        />
      </div>
      {!recording.path && isTimeline && (
        <p class="hint">
          A browser does not tell where an upload came from, so your editor will ask you to relink {recording.name}.
          “hushcut ui FILE” avoids that.
        </p>
      )}
      {outcome.error && <p role="alert">{outcome.error}</p>}
      <Notes texts={outcome.warnings ?? []} />
      <div class="field">
        The same in a terminal
        <ActionButton label={copied === command ? 'Copied' : 'Copy the command'} act={copy} />
      </div>
      {needsList(project) && <p class="hint">For this command, save the cut list (JSON) as {LIST_NAME}.</p>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
      <code tabIndex={0}>{command}</code>
    </section>
  );
}
