import type { CutList, ExportFormat } from '@hushcut/timeline';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Recording } from '../api.js';
import { post } from './client.js';
import { useStored } from './stored.js';

const FORMATS: Record<ExportFormat, string> = {
  json: 'Cut list (JSON)',
  csv: 'Cut list (CSV)',
  audacity: 'Audacity labels',
  fcp7: 'Premiere Pro, Resolve (FCP 7 XML)',
  fcpxml: 'Final Cut Pro (FCPXML)',
  mlt: 'Shotcut, Kdenlive (MLT)',
  otio: 'OpenTimelineIO',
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
}

export function ExportPanel({ recording, cutList, command }: Props): JSX.Element {
  const [{ format }, choose] = useStored('localStorage', 'export', { format: 'json' });
  const [outcome, setOutcome] = useState<{ warnings?: string[]; error?: string }>({});
  const [copied, setCopied] = useState('');

  async function download(): Promise<void> {
    const response = await post(`recordings/${recording.id}/export`, { cutList, format });
    await save(response);
    setOutcome({ warnings: JSON.parse(decodeURIComponent(response.headers.get('X-Warnings') ?? '[]')) });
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
      </div>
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
