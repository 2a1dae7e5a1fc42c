import type { ComponentChildren, ComponentProps, JSX, Ref } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import { type ActionName, KEYS, useKeys } from './keys.js';

interface Field<T> {
  label: string;
  value: T;
  onChange(value: T): void;
}

type CheckProps = Field<boolean | undefined> & { isLocked?: boolean };

export function Check({ label, value, onChange, isLocked }: CheckProps): JSX.Element {
  return (
    <label class="row flex-nowrap">
      <input
        type="checkbox"
        class="flex-none"
        checked={Boolean(value)}
        disabled={isLocked}
        onChange={(event) => onChange(event.currentTarget.checked)}
        onKeyDown={({ key }) => key === 'Enter' && onChange(!value)}
      />
      {label}
    </label>
  );
}

interface ChoiceProps<T> extends Field<T> {
  options: readonly (readonly [T, string])[];
  /** The text of a value that a flag gave, and the options lack. */
  describe?(value: T): string;
}

export function Choice<T>({ label, value, options, onChange, describe = String }: ChoiceProps<T>): JSX.Element {
  const id = useId();
  const all = options.some(([option]) => option === value) ? options : [...options, [value, describe(value)] as const];
  const pick = (event: Event): void => onChange(all[(event.target as HTMLSelectElement).selectedIndex]?.[0] as T);
  return (
    <div class="row">
      <label for={id}>{label}</label>
      <select id={id} class="select w-auto grow appearance-none" value={`${value}`} onChange={pick}>
        {all.map(([option, text]) => (
          <option key={text} value={`${option}`}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

const UNITS = {
  seconds: (value: number) => [`${value.toFixed(2)} s`, `${value} seconds`],
  decibels: (value: number) => [`${Math.round(value)} dB`, `${Math.round(value)} decibels`],
  share: (value: number) => [`${Math.round(100 * value)}%`, `${Math.round(100 * value)} percent`],
};

/** Default: from 0 to 1 second, in twentieths. */
type SliderProps = Field<number> & { min?: number; max?: number; step?: number; unit?: keyof typeof UNITS };

export function Slider({ label, onChange, unit = 'seconds', ...given }: SliderProps): JSX.Element {
  const id = useId();
  const [shown, spoken] = UNITS[unit](given.value);
  const range = { min: 0, max: 1, step: 0.05, ...given };
  const slide = (event: InputEvent): void => onChange((event.target as HTMLInputElement).valueAsNumber);
  return (
    <div class="row justify-between gap-y-0">
      <label for={id}>{label}</label>
      <b>{shown}</b>
      <input id={id} type="range" class="w-full" {...range} aria-valuetext={spoken} onInput={slide} />
    </div>
  );
}

/** A text that counts once it is left, and so is one step to undo. Enter leaves it, and Escape leaves it as it was. */
export function Entry({ label, value, onChange }: Field<string>): JSX.Element {
  function onKeyDown({ key, isComposing, target }: KeyboardEvent): void {
    if (isComposing || !['Enter', 'Escape'].includes(key)) return;
    const input = target as HTMLInputElement;
    if (key === 'Escape') input.value = value;
    input.blur();
  }
  const onBlur = ({ target }: Event): void => onChange((target as HTMLInputElement).value.trim());
  return (
    <input
      type="text"
      class="input w-full"
      aria-label={label}
      key={value}
      defaultValue={value}
      onKeyDown={onKeyDown}
      onBlur={onBlur}
    />
  );
}

/** Waits for the next drawing, as a field that is hidden cannot take the focus. */
export const focusOn = (selector: string): void =>
  void setTimeout(() => document.querySelector<HTMLInputElement>(selector)?.select());

interface ActionProps {
  label: string;
  /** For its key. */
  name?: ActionName;
  act: (() => void) | undefined;
  /** daisyUI's classes for a size or a colour, such as `btn-sm`. */
  look?: string;
}

/** Never `disabled`, which would take the focus away from the button that was just pressed. */
export function ActionButton({ label, name, act, look = '' }: ActionProps): JSX.Element {
  const key = name && name !== 'clear' ? KEYS[name][0][0] : undefined;
  return (
    <button
      type="button"
      class={`btn ${look}`}
      aria-disabled={!act}
      aria-keyshortcuts={key?.replace('Ctrl', 'Control')}
      onClick={act}
    >
      {label}
      {key?.length === 1 && <small aria-hidden>{key}</small>}
    </button>
  );
}

interface FileProps extends Omit<ActionProps, 'act'> {
  /** The name of the hidden input. */
  kind: string;
  multiple?: boolean;
  onFile(...files: File[]): void;
}

export function FileButton({ kind, multiple, onFile, ...button }: FileProps): JSX.Element {
  const chooser = useRef<HTMLInputElement>(null);
  function take(input: HTMLInputElement): void {
    if (input.files?.[0]) onFile(...input.files);
    input.value = '';
  }
  return (
    <>
      <ActionButton {...button} act={() => chooser.current?.click()} />
      <input
        type="file"
        hidden
        multiple={multiple}
        aria-label={kind}
        ref={chooser}
        onChange={(event) => take(event.currentTarget)}
      />
    </>
  );
}

/** A part of the workspace, which page.css places by its name. */
export function Panel({ name, class: own = '', ...rest }: ComponentProps<'section'> & { name: string }): JSX.Element {
  return (
    <section class={`card gap-1.5 bg-base-100 p-2 ${own}`} style={{ gridArea: name }} aria-label={name} {...rest} />
  );
}

type MoreProps = ComponentProps<'details'> & { label: string; summaryRef?: Ref<HTMLElement> };

/** Controls that are one click away. */
export function More({ label, children, open, summaryRef }: MoreProps): JSX.Element {
  return (
    <details class="more" open={open || undefined}>
      <summary class="cursor-pointer" ref={summaryRef}>
        {label}
      </summary>
      <div class="column py-1.5">{children}</div>
    </details>
  );
}

interface DialogProps extends Omit<ActionProps, 'act'> {
  title: string;
  children: ComponentChildren;
  onToggle?(dialog: HTMLDialogElement): void;
}

/** A button, and what it lays over the page. */
export function DialogButton({ title, children, onToggle, ...button }: DialogProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const tell = (): void => onToggle?.(dialog.current as HTMLDialogElement);
  const close = (): void => dialog.current?.close();
  function show(): void {
    dialog.current?.showModal();
    tell();
  }
  useKeys(button.name ? { [button.name]: show } : {});
  return (
    <>
      <ActionButton {...button} act={show} />
      <dialog aria-label={title} ref={dialog} onClose={tell} onKeyDown={({ key }) => key === '?' && close()}>
        <div class="row mb-2 justify-between">
          <h2 class="font-bold">{title}</h2>
          <ActionButton label="Close" act={close} />
        </div>
        {children}
      </dialog>
    </>
  );
}

/** Each text that is there, once. An error has the role `alert`. */
export function Notes({ texts, role }: { texts: readonly (string | undefined)[]; role?: 'alert' }): JSX.Element[] {
  return [...new Set(texts)].filter(Boolean).map((text) => (
    <p class={role ? 'note border-l-4 border-error bg-error/20 whitespace-pre-line' : 'note'} role={role} key={text}>
      {text}
    </p>
  ));
}

/** Gives what to show of the last job, and a function that takes the next. A job resolves to its warnings. */
export function useAttempt(): [outcome: JSX.Element | undefined, attempt: (job: Promise<string[]>) => void] {
  const [outcome, show] = useState<JSX.Element>();
  const fail = ({ message }: Error): void => show(<Notes texts={[message]} role="alert" />);
  return [outcome, (job) => job.then((warnings) => show(<Notes texts={warnings} />), fail)];
}
