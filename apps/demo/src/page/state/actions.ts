import type { TimeSpan } from '@hushcut/timeline';
import type { Actions } from '../keys.js';
import { isSameEdits, type Mark, NO_EDITS, remove, toggle } from './edits.js';
import { AROUND_SECONDS, SEEK_SLACK_SECONDS } from './playback.js';
import type { Project } from './project.js';
import { restoring, striking } from './transcript.js';

export function goTo({ selection, playback }: Project, mark: Mark | undefined): void {
  if (!mark) return;
  selection.select({ mark });
  playback.seek(mark.start);
}

function movingActions(project: Project): Actions {
  const { marks, frames, playback, selection, durationSeconds } = project;
  const { now, seek } = playback;
  // Playing across a cut may pass its neighbours, which are still to be reviewed.
  const place = (): number => playback.heard.current?.start ?? now();
  const isAhead = (mark: Mark): boolean =>
    mark.start > place() + (mark === selection.mark ? SEEK_SLACK_SECONDS : -SEEK_SLACK_SECONDS);
  // While playing, the playhead leaves the selected cut at once, and would only ever come back to that one.
  const isJustPassed = (mark: Mark): boolean =>
    playback.shuttle > 0 && mark === selection.mark && now() < mark.end + AROUND_SECONDS;
  const isBehind = (mark: Mark): boolean => mark.start < place() - SEEK_SLACK_SECONDS && !isJustPassed(mark);
  const stepFrame = (direction: 1 | -1): void => {
    playback.stop();
    seek(frames.step(now(), direction));
  };
  return {
    play: playback.canPlay ? () => (playback.shuttle ? playback.stop() : playback.push(1)) : undefined,
    backwards: () => playback.push(-1),
    forwards: () => playback.push(1),
    previousFrame: () => stepFrame(-1),
    nextFrame: () => stepFrame(1),
    previousSecond: () => seek(now() - 1),
    nextSecond: () => seek(now() + 1),
    start: () => seek(0),
    end: () => seek(durationSeconds),
    previous: () => goTo(project, marks.findLast(isBehind)),
    next: () => goTo(project, marks.find(isAhead)),
  };
}

function editingActions(project: Project): Actions {
  const { frames, playback, selection, history } = project;
  const { edits, apply } = history;
  const { mark, range, span, said: words } = selection;

  function deleteSpan({ start, end }: TimeSpan): void {
    const framed = { start: frames.nearest(start), end: frames.nearest(end) };
    apply(remove(edits, framed));
    selection.select({ mark: framed });
  }
  const deletable = range ?? (mark?.isKept || mark?.speed ? mark : undefined);
  const strike = words.some(({ isCut }) => !isCut) ? () => apply(striking(edits, words)) : undefined;
  const restore = words.some(({ isCut, fate }) => isCut || fate === 'removed')
    ? () => apply(restoring(edits, words))
    : undefined;
  return {
    hear: span && (() => playback.playAcross(span)),
    hearUncut: span && (() => playback.playAcross(span, true)),
    keep: mark ? () => apply(toggle(edits, mark)) : restore,
    delete: deletable ? () => deleteSpan(deletable) : strike,
    markStart: () => selection.setEdge('start', frames.nearest(playback.now())),
    markEnd: () => selection.setEdge('end', frames.nearest(playback.now())),
    deselect: selection.clear,
    undo: history.undo,
    redo: history.redo,
    clear: isSameEdits(edits, NO_EDITS) ? undefined : () => apply(NO_EDITS),
  };
}

/** What the keys and the buttons do now. Nothing is edited before the stored edits are known. */
export function actionsOf(project: Project): Actions {
  return { ...movingActions(project), ...(project.plan && editingActions(project)) };
}
