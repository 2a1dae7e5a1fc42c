import { useLayoutEffect } from 'preact/hooks';

/** By `event.key` in lower case, after `ctrl+` and `shift+` where Ctrl or Cmd is down. */
export type KeyActions = Record<string, (() => void) | undefined>;

/** Gives keys their actions wherever the focus is, but for a field that takes text. */
export function useKeys(actions: KeyActions): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const prefix = event.ctrlKey || event.metaKey ? `ctrl+${event.shiftKey ? 'shift+' : ''}` : '';
      const name = prefix + event.key?.toLowerCase();
      if (!Object.hasOwn(actions, name) || event.altKey || (event.target as Element).matches('input[type=text]'))
        return;
      // Or Space would also press the button, or the player, that has the focus. A button heeds its release.
      event.preventDefault();
      event.stopPropagation();
      if (event.type === 'keydown' && !(event.repeat && name === ' ')) actions[name]?.();
    };
    const listening = new AbortController();
    for (const type of ['keydown', 'keyup'] as const)
      addEventListener(type, onKey, { capture: true, signal: listening.signal });
    return () => listening.abort();
  });
}
