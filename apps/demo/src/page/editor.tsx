import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Recording } from '../api.js';
import { ActionButton, FileButton, Notes } from './fields.js';
import { useKeys } from './keys.js';
import { Controls } from './panels/controls.js';
import { ExportPanel } from './panels/export-panel.js';
import { KeyList } from './panels/key-list.js';
import { Preview } from './panels/preview.js';
import { RenderButton, RenderOutcome } from './panels/render-bar.js';
import { ResultPanel } from './panels/result-panel.js';
import { Review } from './panels/review.js';
import { SaveState, Summary } from './panels/summary.js';
import { actionsOf } from './state/actions.js';
import { useProject } from './state/project.js';
import { useRenderJob } from './state/render-job.js';
import { Timeline } from './timeline/timeline.js';

interface Props {
  recording: Recording;
  /** The transcript that was last dropped in. */
  dropped?: File;
  messages: ComponentChildren;
  onFile(file: File): void;
}

function titleOf({ name, several }: Recording): string {
  if (!several) return name;
  return 'join' in several
    ? `${name}, joined from ${several.join.length} parts`
    : `${name}, a mix of ${several.mix.length} files`;
}

/** Lays out the page for one recording. */
export function Editor({ recording, dropped, messages, onFile }: Props): JSX.Element {
  const project = useProject(recording);
  const { history, transcript, playback, selection } = project;
  const job = useRenderJob(recording.id);
  const actions = actionsOf(project);
  useKeys({ ...actions, keep: actions.keep && (selection.mark || !playback.shuttle) ? actions.keep : playback.stop });
  useEffect(() => dropped && transcript.open(dropped), [dropped]);
  const errors = new Set([project.error, history.status.error, transcript.error]);

  return (
    <>
      <header>
        <h1>hushcut</h1>
        <div class="title">
          <p class="name">{titleOf(recording)}</p>
          <SaveState status={history.status} />
        </div>
        <Summary project={project} />
        <div class="row">
          <KeyList />
          <FileButton label="Open another…" kind="Recording" onFile={onFile} />
          <RenderButton project={project} job={job} />
        </div>
      </header>
      <div class="messages">
        {messages}
        {[...errors].map(
          (text) =>
            text && (
              <p role="alert" key={text}>
                {text}
              </p>
            ),
        )}
        <RenderOutcome project={project} job={job} />
        {project.offers.map(({ text, label, accept, decline }) => (
          <p class="note row" key={text}>
            {text}
            <ActionButton label={label} act={accept} />
            <ActionButton label="Leave it" act={decline} />
          </p>
        ))}
        <Notes texts={project.warnings} />
      </div>
      <div class={`workspace ${recording.width ? '' : 'sound-only'}`}>
        <Preview project={project} actions={actions} />
        <Timeline project={project} actions={actions} />
        <Review project={project} actions={actions} />
        <div class="card side">
          <Controls project={project} />
          <ResultPanel project={project} job={job} />
          <ExportPanel project={project} />
        </div>
      </div>
    </>
  );
}
