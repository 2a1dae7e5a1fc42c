import { type JSX, render } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Recording } from '../api.js';
import { requestJson } from './client.js';
import { Editor } from './editor.js';
import { ActionButton, FileButton, Notes } from './fields.js';
import { useListener } from './tasks.js';

const isTranscript = ({ name }: File): boolean => /\.(json|srt|vtt)$/i.test(name);

const POST = { method: 'POST' };
const ONE_AT_A_TIME =
  'Drop one recording at a time.\nTo mix several, run “hushcut ui camera.mp4 host.wav guest.wav”; for parts, add --join.';

/** Opens a recording, from a drop, the file chooser, the example or the address, and hands it to the editor. */
function App(): JSX.Element {
  const [{ recording, dropped }, setOpened] = useState<{ recording?: Recording; dropped?: File }>({});
  const [opening, setOpening] = useState('');
  const [error, setError] = useState('');
  const [isDropTarget, setDropTarget] = useState(false);
  const latest = useRef<AbortController>(null);

  async function open(name: string, path: string, init?: RequestInit, transcript?: File): Promise<void> {
    latest.current?.abort();
    latest.current = new AbortController();
    const { signal } = latest.current;
    setOpening(name);
    setError('');
    try {
      const opened = await requestJson<Recording>(path, { ...init, signal });
      history.replaceState(null, '', `#${opened.id}`);
      setOpened({ recording: opened, dropped: transcript });
    } catch (cause) {
      if (signal.aborted) return;
      if (!recording) history.replaceState(null, '', `/${location.search}`);
      setError((cause as Error).message);
    }
    setOpening('');
  }

  function take(...files: File[]): void {
    const transcript = files.find(isTranscript);
    const [file, another] = files.filter((each) => !isTranscript(each));
    setError('');
    if (another) setError(ONE_AT_A_TIME);
    else if (file)
      open(file.name, `recordings?name=${encodeURIComponent(file.name)}`, { ...POST, body: file }, transcript);
    else if (transcript && recording) setOpened({ recording, dropped: transcript });
    else if (transcript)
      setError(`${transcript.name} looks like a transcript.\nOpen its recording first, or drop both.`);
  }

  useLayoutEffect(() => {
    if (location.hash) open('your recording', `recordings/${encodeURIComponent(location.hash.slice(1))}`);
  }, []);

  useListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setDropTarget(true);
  });
  useListener('dragleave', () => setDropTarget(false));
  useListener('drop', (event) => {
    event.preventDefault();
    setDropTarget(false);
    take(...(event.dataTransfer?.files ?? []));
  });

  const messages = (
    <>
      <Notes texts={[error]} role="alert" />
      {opening && (
        <p class="note row" role="status">
          Opening {opening}… <progress class="grow" aria-label="Opening" />
        </p>
      )}
    </>
  );
  return (
    <main class={`column min-h-dvh p-1.5 roomy:h-dvh ${isDropTarget ? 'bg-primary/25' : ''}`}>
      {recording ? (
        <Editor key={recording.id} recording={recording} dropped={dropped} messages={messages} onFile={take} />
      ) : (
        <>
          <h1 class="text-xl font-bold">hushcut</h1>
          {messages}
          <section class="card max-h-140 flex-1 items-center justify-center gap-5 bg-base-100 p-4 text-center">
            <h2 class="text-3xl font-bold">See the cuts, hear them, then export</h2>
            <p>Drop a video or a sound recording here to take out its pauses. It never leaves this computer.</p>
            <div class="row">
              <FileButton label="Choose a recording…" kind="Recording" look="btn-primary" onFile={take} />
              <ActionButton label="Try the example" act={() => open('the example', 'recordings/example', POST)} />
            </div>
          </section>
        </>
      )}
    </main>
  );
}

render(<App />, document.body);
