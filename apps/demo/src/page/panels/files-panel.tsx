import { capitalize } from 'es-toolkit';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { ENDS, layoutOf, type Member, type Recording } from '../../api.js';
import { ActionButton, FileButton, More } from '../fields.js';
import { files } from '../state/files.js';
import { useProject } from '../state/project.js';
import { type Role, withoutFile } from '../state/roles.js';

/** A ref that takes the focus whenever `isDue` becomes true. */
function useFocus<Target extends HTMLElement>(isDue = false) {
  const target = useRef<Target>(null);
  useLayoutEffect(() => void (isDue && target.current?.focus()), [isDue]);
  return target;
}

export function Question({ file }: { file: Recording }): JSX.Element {
  const answers = {
    another: 'Another recording',
    part: 'A further part',
    microphone: file.width ? 'A camera' : 'A microphone',
    intro: 'The intro',
    outro: 'The outro',
  };
  return (
    <fieldset class="note row" aria-labelledby="question" tabIndex={-1} ref={useFocus(true)}>
      <span id="question" class="wrap-anywhere">
        What is {file.name}?
      </span>
      {Object.entries(answers).map(([role, label]) => (
        <ActionButton key={role} label={label} act={() => files.answer(role as Role)} />
      ))}
      <ActionButton label="Leave it out" act={() => files.answer()} />
    </fieldset>
  );
}

function Offset({ file, isAsked }: { file: Member; isAsked?: boolean }): JSX.Element {
  const { recording, measured } = useProject();
  function move(field: HTMLInputElement): void {
    if (!field.reportValidity()) return;
    const offsetSeconds = field.value ? Number(field.value.replace(',', '.')) : undefined;
    files.rearrange((layout) => ({
      ...layout,
      files: layout.files.map((each) => (each.id === file.id ? { ...each, offsetSeconds } : each)),
      // Where it could not be placed, no edit can go by its place.
      isMoved: measured !== undefined,
    }));
  }
  return (
    <label class="row hint pt-1 pl-4">
      Offset <span class="sr-only">of {file.name}</span>
      <input
        type="text"
        class="input input-sm w-20"
        pattern="-?\d*[.,]?\d+"
        title="How many seconds after the first file it began, such as 2.5 or -1"
        placeholder={recording.layout?.align ? 'by sound' : '0'}
        defaultValue={`${file.offsetSeconds ?? ''}`}
        ref={useFocus(isAsked)}
        onChange={(event) => move(event.currentTarget)}
      />
      s
    </label>
  );
}

/** The recording's files, and its intro and outro. */
export function FilesPanel(): JSX.Element {
  const { recording, error } = useProject();
  const { files: members, isMix } = layoutOf(recording);
  const { bookends } = files;
  // The first file has no offset, as the others count from it.
  const unplaced = error?.includes('offset')
    ? (members.slice(1).find((file) => error.startsWith(file.path ?? file.name)) ?? members[1])
    : undefined;
  const takeOut =
    ({ id }: Member) =>
    () =>
      files.rearrange((layout) => withoutFile(layout, id));
  const isOpen = members.length > 1 || ENDS.some((end) => end in bookends);
  // Each arrangement has a new editor, so what had the focus is gone. A question comes first.
  const panel = useFocus<HTMLElement>(files.isRearranged && files.waiting.uploads.length === 0);
  return (
    <More label="Files, intro and outro" open={isOpen} summaryRef={panel}>
      {recording.layout?.files.map((file, at) => (
        <div key={file.id}>
          <ActionButton label={`Take out ${file.name}`} look="btn-sm wrap-anywhere" act={members[1] && takeOut(file)} />
          {isMix && (at > 0 || file.offsetSeconds !== undefined) && <Offset file={file} isAsked={file === unplaced} />}
        </div>
      ))}
      <FileButton
        label="Add parts or microphones…"
        kind="Further files"
        multiple
        onFile={(...all) => files.take(all)}
      />
      {ENDS.map((end) => (
        <div class="row" key={end}>
          <FileButton
            label={bookends[end] ? `${capitalize(end)}: ${bookends[end].name}` : `Choose an ${end}…`}
            look="wrap-anywhere"
            kind={`The ${end}’s file`}
            onFile={(file) => files.take([file], end)}
          />
          {bookends[end] && <ActionButton label={`No ${end}`} act={() => files.choose({ [end]: null })} />}
        </div>
      ))}
    </More>
  );
}
