import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Recording } from '../api.js';
import { request } from './client.js';
import { Editor } from './editor.js';

/** Opens a recording, from a drop, the file chooser, the example or the address, and hands it to the editor. */
export function App(): JSX.Element {
  const [recording, setRecording] = useState<Recording>();
  const [opening, setOpening] = useState('');
  const [error, setError] = useState('');
  const [isDropTarget, setDropTarget] = useState(false);
  const chooser = useRef<HTMLInputElement>(null);
  const latest = useRef<AbortController>(null);

  async function open(name: string, path: string, init?: RequestInit): Promise<void> {
    latest.current?.abort();
    latest.current = new AbortController();
    const { signal } = latest.current;
    setOpening(name);
    setError('');
    try {
      const opened: Recording = await (await request(path, { ...init, signal })).json();
      history.replaceState(null, '', `#${opened.id}`);
      setRecording(opened);
    } catch (cause) {
      if (signal.aborted) return;
      if (!recording) history.replaceState(null, '', `/${location.search}`);
      setError((cause as Error).message);
    }
    setOpening('');
  }

  function upload(file?: File): void {
    if (file) open(file.name, `recordings?name=${encodeURIComponent(file.name)}`, { method: 'POST', body: file });
  }

  useEffect(() => {
    if (location.hash) open('your recording', `recordings/${encodeURIComponent(location.hash.slice(1))}`);
  }, []);

  useEffect(() => {
    document.ondragover = (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDropTarget(true);
    };
    document.ondragleave = () => setDropTarget(false);
    document.ondrop = (event) => {
      event.preventDefault();
      setDropTarget(false);
      upload(event.dataTransfer?.files[0]);
    };
  });

  return (
    <main class={isDropTarget ? 'drop-target' : ''}>
      <header>
        <h1>hushcut</h1>
        <p class="name">{recording?.name}</p>
        {recording && (
          <button type="button" onClick={() => chooser.current?.click()}>
            Open another…
          </button>
        )}
      </header>
      <input
        type="file"
        aria-label="Recording"
        hidden
        ref={chooser}
        onChange={({ currentTarget }) => {
          upload(currentTarget.files?.[0]);
          currentTarget.value = '';
        }}
      />
      {error && <p role="alert">{error}</p>}
      {opening && (
        <p class="note" role="status">
          Opening {opening}… <progress />
        </p>
      )}
      {recording ? (
        <Editor key={recording.id} recording={recording} />
      ) : (
        <section class="welcome">
          <h2>See the cuts, hear them, then export</h2>
          <p>Drop a video or a sound recording here to take out its pauses. It never leaves this computer.</p>
          <div class="row">
            <button type="button" class="primary" onClick={() => chooser.current?.click()}>
              Choose a recording…
            </button>
            <button type="button" onClick={() => open('the example', 'recordings/example', { method: 'POST' })}>
              Try the example
            </button>
          </div>
        </section>
      )}
    </main>
  );
}
