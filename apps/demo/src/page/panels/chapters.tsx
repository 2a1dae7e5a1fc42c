import { formatClock } from '@hushcut/progress/internal';
import { formatChapters } from '@hushcut/timeline';
import { round } from 'es-toolkit';
import type { JSX } from 'preact';
import { download } from '../client.js';
import { ActionButton, Entry, focusOn } from '../fields.js';
import { useKeys } from '../keys.js';
import { withPoints } from '../state/edits.js';
import { useProject } from '../state/project.js';
import { CHAPTERS_NAME } from './command.js';

/** The chapters at their times in the recording, and after a render, at those in the result. */
export function Chapters({ onShow }: { onShow(): void }): JSX.Element {
  const { chapters, history, playback, selection, plan, job } = useProject();
  const set = (start: number, title: string | null): void =>
    history.apply(withPoints(history.edits, { chapters: [{ start, title }] }));

  function add(seconds: number): void {
    const start = Math.max(0, round(seconds, 3));
    if (!chapters.some(({ startSeconds }) => startSeconds === start)) set(start, '');
    onShow();
    focusOn(`[data-chapter="${start}"] input`);
  }
  const chapter = plan && (() => add(playback.now()));
  useKeys({ chapter });
  const [word] = selection.said;
  const published = job.state?.type === 'done' && formatChapters(job.state.chapters ?? []);
  const save = (): void => download(new Blob([formatChapters(chapters)]), CHAPTERS_NAME);
  return (
    <>
      <div class="row gap-0.5">
        <ActionButton label="Add a chapter" name="chapter" look="btn-sm" act={chapter} />
        {word && (
          <ActionButton label="Add one at the word" look="btn-sm" act={plan && (() => add(word.startSeconds))} />
        )}
      </div>
      <div class="column overflow-y-auto p-1">
        {chapters.map(({ startSeconds: start, title }) => {
          const time = formatClock(start, 1);
          return (
            <div class="row flex-nowrap gap-1" key={start} data-chapter={start}>
              <ActionButton label={time} look="btn-sm flex-none" act={() => playback.seek(start)} />
              <Entry
                label={`Chapter at ${time}`}
                value={title}
                onChange={(next) => next === title || set(start, next)}
              />
              <ActionButton label="Remove" look="btn-sm flex-none" act={() => set(start, null)} />
            </div>
          );
        })}
        {published ? (
          <label class="hint">
            As last rendered, for the description
            <textarea
              class="textarea w-full"
              readOnly
              rows={4}
              value={published}
              onFocus={(event) => event.currentTarget.select()}
            />
          </label>
        ) : (
          chapters[0] && <p class="hint">Render, and their new times are here for the description.</p>
        )}
        {chapters[0] && <ActionButton label="Save them for --chapters" look="btn-sm self-start" act={save} />}
      </div>
    </>
  );
}
