import { writeTranscript } from '@hushcut/words';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { type Edits, type NamedTranscript, pointKey } from '../../api.js';
import { ActionButton, Notes } from '../fields.js';
import { isSameEdits, NO_EDITS, withoutPoints } from '../state/edits.js';
import { editsOfFlags, overruled, withFlags } from '../state/flags.js';
import { fulfils } from '../state/merge.js';
import { type Project, useProject } from '../state/project.js';
import { readStored, useStored } from '../state/stored.js';
import { findMarked, spanOf, toStruck, wordsIn } from '../state/transcript.js';

/** Applies the command line's edits once the saved ones are known. Gives them back if the saved ones stood in the way. */
function useFlags(project: Project): Edits | undefined {
  const { recording, durationSeconds, measured, history, transcript, corrected, words, plan } = project;
  const [refused, setRefused] = useState<Edits>();
  const isKnown = plan !== undefined && history.status.isRead;
  useLayoutEffect(() => {
    const { start, fingerprint } = recording;
    if (!isKnown || !start) return;
    const said = new Set(start.struck?.length ? words.map((word) => pointKey(toStruck(word))) : []);
    const marked = start.marking && corrected && wordsIn(words, findMarked(corrected, start.marking));
    const struck = marked?.map(toStruck) ?? start.struck?.filter((word) => said.has(pointKey(word)));
    const wanted = editsOfFlags({ ...start, struck }, durationSeconds, measured?.chapters);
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
  const { recording, history, transcript, words, plan } = project;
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
  const { struck: strays = [] } = useMemo(
    () => withoutPoints(history.edits, { struck: words.map(toStruck) }),
    [words, history.edits],
  );
  const lacking = `${strays.length} of the words that you struck out ${strays.length === 1 ? 'is' : 'are'} not in this transcript, and so not cut. Open the earlier transcript to cut them again.`;
  const forget = (): void => history.apply(withoutPoints(history.edits, { struck: strays }));
  return (
    <>
      {transcript.error && (
        <div class="row flex-nowrap">
          <Notes texts={[transcript.error]} role="alert" />
          <ActionButton label="Dismiss" look="flex-none" act={transcript.dismiss} />
        </div>
      )}
      {strays.length > 0 && offer(lacking, 'Forget them', forget)}
      {unusedName && offer(differs, `Replace it with ${unusedName}`, transcript.openGiven)}
      {refused && offerEdits('Where your saved edits differ from the flags, they stay.', 'Follow the flags', refused)}
      {recording.otherEdits?.map(({ label, edits, transcript }) => {
        const text = `Edits were saved for these files as “${label}”. They are left out, as other speech may lie at their times now.`;
        return offerEdits(text, 'Use them at the same times', edits, transcript);
      })}
    </>
  );
}
