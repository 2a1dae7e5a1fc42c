import { type JSX, render } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Editor } from './editor.js';
import { ActionButton, FileButton, Notes } from './fields.js';
import { Question } from './panels/files-panel.js';
import { files } from './state/files.js';
import { useListener } from './tasks.js';

function openAddress(): void {
  if (location.hash) files.open('your recording', encodeURIComponent(location.hash.slice(1)));
}

/** Takes files in, and hands the recording that they make to the editor. */
function App(): JSX.Element {
  const { recording, status, waiting } = files;
  const [, redraw] = useState({});
  const [isDropTarget, setDropTarget] = useState(false);
  files.onChange = () => redraw({});

  useLayoutEffect(openAddress, []);
  // An address that differs only in its recording loads no page.
  useListener('hashchange', openAddress);
  useListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setDropTarget(true);
  });
  useListener('dragleave', () => setDropTarget(false));
  useListener('drop', (event) => {
    event.preventDefault();
    setDropTarget(false);
    files.take([...(event.dataTransfer?.files ?? [])]);
  });

  const [asked] = recording && !status.opening ? waiting.uploads : [];
  const messages = (
    <>
      <Notes texts={[status.error]} role="alert" />
      {asked && <Question key={asked.id} file={asked} />}
      {status.opening && (
        <p class="note row" role="status">
          Opening {status.opening}… <progress class="grow" aria-label="Opening" />
        </p>
      )}
    </>
  );
  return (
    <main class={`column min-h-dvh p-1.5 roomy:h-dvh ${isDropTarget ? 'bg-primary/25' : ''}`}>
      {recording ? (
        <Editor key={recording.id} recording={recording} messages={messages} />
      ) : (
        <>
          <h1 class="text-xl font-bold">hushcut</h1>
          {messages}
          <section class="card max-h-140 flex-1 items-center justify-center gap-5 bg-base-100 p-4 text-center">
            <h2 class="text-3xl font-bold">See the cuts, hear them, then export</h2>
            <p>
              Drop a recording here, or all the files of one, to take out its pauses. It never leaves this computer.
            </p>
            <div class="row">
              <FileButton
                label="Choose a recording…"
                kind="Recording"
                look="btn-primary"
                multiple
                onFile={files.takeAnother}
              />
              <ActionButton label="Try the example" act={() => files.open('the example', 'example', 'POST')} />
            </div>
          </section>
        </>
      )}
    </main>
  );
}

render(<App />, document.body);
