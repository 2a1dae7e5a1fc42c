import type { CutList, ExportFormat } from '@hushcut/timeline';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Edits, Recording } from '../api.js';
import { post, requestJson } from './client.js';
import { fromCutList } from './edits.js';
import { useStored } from './stored.js';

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
  const link = document.createElement('a');
  link.download = encodedName ? decodeURIComponent(encodedName) : (/filename="(.*)"/.exec(header)?.[1] ?? 'cuts');
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

interface Props {
  recording: Recording;
  cutList?: CutList;
  command: string;
  onImport(edits: Edits): void;
}

export function ExportPanel({ recording, cutList, command, onImport }: Props): JSX.Element {
  const [{ format }, choose] = useStored('localStorage', 'export', { format: 'json' });
  const [outcome, setOutcome] = useState<{ warnings?: string[]; error?: string }>({});
  const chooser = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState('');

  async function download(): Promise<void> {
    const response = await post(`recordings/${recording.id}/export`, { cutList, format });
    await save(response);
    setOutcome({ warnings: JSON.parse(decodeURIComponent(response.headers.get('X-Warnings') ?? '[]')) });
  }

  async function importList(body: File): Promise<void> {
    const { cutList, warnings } = await requestJson<{ cutList: CutList; warnings: string[] }>(
      `cut-lists/${recording.id}`,
      {
        method: 'POST',
        body,
      },
    );
    const { duration = recording.durationSeconds, keep } = cutList;
    if (Math.abs(duration - recording.durationSeconds) > 1)
      warnings.push('The list was made for a recording of another length.');
    if (keep.some(({ speed = 1 }) => speed !== 1))
      warnings.push('Its spans at another speed follow this page’s settings.');
    onImport(fromCutList(cutList, recording.durationSeconds));
    setOutcome({ warnings });
  }

  function copy(): void {
    navigator.clipboard.writeText(command).then(
      () => setCopied(command),
      () => setOutcome({ error: 'The browser did not allow copying. Select the command and copy it yourself.' }),
    );
  }

  return (
    <section class="card export" aria-label="Export">
      <h2>Or take the cuts elsewhere</h2>
      <div class="row">
        <select aria-label="Format" value={format} onChange={(event) => choose({ format: event.currentTarget.value })}>
          {Object.entries(FORMATS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
        <button
          type="button"
          disabled={!cutList}
          onClick={() => download().catch(({ message }: Error) => setOutcome({ error: message }))}
        >
          Download
        </button>
        <button type="button" onClick={() => chooser.current?.click()}>
          Import a cut list…
        </button>
        <input
          type="file"
          hidden
          aria-label="Cut list"
          ref={chooser}
          onChange={({ currentTarget }) => {
            const [file] = currentTarget.files ?? [];
            if (file) importList(file).catch(({ message }: Error) => setOutcome({ error: `${file.name}: ${message}` }));
            currentTarget.value = '';
          }}
        />
      </div>
      {!recording.path && !['json', 'csv', 'audacity'].includes(format) && (
        <p class="hint">
          A browser does not tell where an upload came from, so your editor will ask you to relink {recording.name}.
          “hushcut ui FILE” avoids that.
        </p>
      )}
      {outcome.error && <p role="alert">{outcome.error}</p>}
      {outcome.warnings?.map((text) => (
        <p class="note" key={text}>
          {text}
        </p>
      ))}
      <div class="field">
        The same in a terminal
        <button type="button" onClick={copy}>
          {copied === command ? 'Copied' : 'Copy'}
        </button>
      </div>
      <code>{command}</code>
    </section>
  );
}
