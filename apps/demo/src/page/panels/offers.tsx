import { writeTranscript } from '@hushcut/words';
import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { type Edits, type NamedTranscript, struckKey } from '../../api.js';
import { ActionButton } from '../fields.js';
import { isSameEdits, NO_EDITS } from '../state/edits.js';
import { editsOfFlags, overruled, withFlags } from '../state/flags.js';
import { fulfils } from '../state/merge.js';
import { type Project, useProject } from '../state/project.js';
import { readStored, useStored } from '../state/stored.js';
import { spanOf, toStruck } from '../state/transcript.js';

/** Applies the command line's edits once the saved ones are known. Gives them back if the saved ones stood in the way. */
function useFlags({ recording, durationSeconds, history, transcript, words, plan }: Project): Edits | undefined {
  const [refused, setRefused] = useState<Edits>();
  const isKnown = plan !== undefined && history.status.isRead;
  useLayoutEffect(() => {
    const { start, fingerprint } = recording;
    if (!isKnown || !start) return;
    const said = new Set(start.struck?.length ? words.map((word) => struckKey(toStruck(word))) : []);
    const struck = start.struck?.filter((word) => said.has(struckKey(word)));
    const wanted = editsOfFlags({ ...start, struck }, durationSeconds);
    if (isSameEdits(wanted, NO_EDITS)) return setRefused(undefined);
    // Earlier releases noted only that there had been flags, and only in the browser.
    const wereApplied = readStored('localStorage', `flags:${fingerprint}`) && !isSameEdits(history.edits, NO_EDITS);
    const saved = { ...history.edits, flagged: history.flagged ?? (wereApplied ? wanted : undefined) };
    const next = withFlags(saved, wanted, words.filter(({ isCut }) => isCut).map(spanOf));
    history.apply(next, next.flagged);
    setRefused(fulfils(next, wanted) ? undefined : wanted);
  }, [isKnown, transcript.named]);
  return refused;
}

/** What flags and other arrangements of the files bring. It would replace what is saved, and so waits for the user. */
export function Offers(): JSX.Element {
  const project = useProject();
  const { recording, history, transcript, plan } = project;
  const refused = useFlags(project);
  const [{ answered }, store] = useStored('sessionStorage', `offers:${recording.id}`, { answered: [] as string[] });
  const answer = (text: string): void => store({ answered: [...answered, text] });

  function offer(text: string, label: string, accept: () => void): JSX.Element | null {
    if (!plan || answered.includes(text)) return null;
    return (
      <p class="note row" key={text}>
        {text}
        <ActionButton label={label} act={accept} />
        <ActionButton label="Leave it" act={() => answer(text)} />
      </p>
    );
  }

  function offerEdits(text: string, label: string, wanted: Edits, words?: NamedTranscript): JSX.Element | null {
    if (fulfils(history.edits, wanted)) return null;
    return offer(text, label, () => {
      history.apply(overruled(history.edits, wanted));
      if (words && !transcript.named) transcript.open(new File([writeTranscript(words.transcript)], words.name));
      answer(text);
    });
  }

  const { name, unusedName } = transcript.named ?? {};
  const differs = `The saved transcript, ${name}, is in use. The one that --transcript gave is different.`;
  return (
    <>
      {unusedName && offer(differs, `Replace it with ${unusedName}`, transcript.openGiven)}
      {refused && offerEdits('Where your saved edits differ from the flags, they stay.', 'Follow the flags', refused)}
      {recording.otherEdits?.map(({ label, edits, transcript }) => {
        const text = `Edits were saved for these files as “${label}”. They are left out, as other speech may lie at their times now.`;
        return offerEdits(text, 'Use them at the same times', edits, transcript);
      })}
    </>
  );
}
