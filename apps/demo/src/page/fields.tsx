import type { JSX } from 'preact';

interface Field<T> {
  label: string;
  value: T;
  onChange(value: T): void;
}

export function Check({ label, value, onChange }: Field<boolean>): JSX.Element {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={value}
        onChange={(event) => onChange(event.currentTarget.checked)}
        // Space plays and pauses.
        onKeyDown={({ key }) => key === 'Enter' && onChange(!value)}
      />
      {label}
    </label>
  );
}

export function Choice<T>({
  label,
  value,
  options,
  onChange,
}: Field<T> & { options: (readonly [T, string])[] }): JSX.Element {
  const id = label.replaceAll(' ', '-');
  return (
    <div class="choice">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={`${value}`}
        onChange={(event) => onChange(options[event.currentTarget.selectedIndex]?.[0] ?? value)}
      >
        {options.map(([option, text]) => (
          <option key={text} value={`${option}`}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}
