import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Recording } from '../api.js';
import { FileButton, Notes, Panel } from './fields.js';
import { useKeys } from './keys.js';
import { Controls } from './panels/controls.js';
import { ExportPanel } from './panels/export-panel.js';
import { FilesPanel } from './panels/files-panel.js';
import { KeyList } from './panels/key-list.js';
import { Offers } from './panels/offers.js';
import { Preview } from './panels/preview.js';
import { RenderButton, RenderOutcome } from './panels/render-bar.js';
import { ResultPanel } from './panels/result-panel.js';
import { Review } from './panels/review.js';
import { Summary } from './panels/summary.js';
import { actionsOf } from './state/actions.js';
import { files } from './state/files.js';
import { ProjectContext, useProjectState } from './state/project.js';
import { Timeline } from './timeline/timeline.js';

/** Lays out the page for one recording. */
export function Editor({ recording, messages }: { recording: Recording; messages: ComponentChildren }): JSX.Element {
  const { dropped } = files;
  const project = useProjectState(recording);
  const { history, transcript, playback, selection } = project;
  const actions = actionsOf(project);
  function stopOrKeep(): void {
    // While it plays, the selection may lie far behind. So K then keeps only what is being played across.
    if (!playback.shuttle || playback.heard.current) actions.keep?.();
    else selection.select({ range: selection.range });
    playback.stop();
  }
  useKeys({ ...actions, keep: stopOrKeep });
  useEffect(() => void (dropped && transcript.open(dropped)), [dropped]);

  return (
    <ProjectContext value={project}>
      <header class="row gap-x-4">
        <h1 class="text-xl font-bold">hushcut</h1>
        <Summary />
        <div class="row">
          <KeyList />
          <FileButton label="Open another…" kind="Recording" multiple onFile={files.takeAnother} />
          <RenderButton />
        </div>
      </header>
      <div class="column flex-none empty:hidden roomy:max-h-1/5 roomy:overflow-y-auto">
        {messages}
        <Notes texts={[project.error, history.status.error]} role="alert" />
        <RenderOutcome />
        <Offers />
        <Notes texts={project.warnings} />
      </div>
      <div class={`workspace grid min-h-0 flex-1 gap-1.5 ${recording.width ? '' : 'sound-only'}`}>
        <Preview />
        <Timeline />
        <Review />
        <Panel name="Options" class="block space-y-2 overflow-y-auto px-3">
          <FilesPanel />
          <Controls />
          <ResultPanel />
          <ExportPanel />
        </Panel>
      </div>
    </ProjectContext>
  );
}
