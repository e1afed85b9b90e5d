import { type ReactNode, useId } from "react";

export interface ControlProps {
  id: string;
  "aria-invalid": boolean;
  "aria-describedby": string;
}

export interface LabelProps {
  label: string;
  hint?: string;
  error?: string;
  /** Marks the control where its error is shown elsewhere. */
  invalid?: boolean;
  wide?: boolean;
}

/** A control with its label above it, and its error and hint below. */
export function Labelled({
  label,
  hint,
  error,
  invalid,
  wide,
  children,
}: LabelProps & { children(control: ControlProps): ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className={wide ? "field wide" : "field"}>
      <label htmlFor={id}>{label}</label>
      {children({
        id,
        "aria-invalid": Boolean(error || invalid),
        "aria-describedby": `${id}-notes`,
      })}
      <div id={`${id}-notes`}>
        {error && <p className="field-error">{error}</p>}
        {hint && <p className="hint">{hint}</p>}
      </div>
    </div>
  );
}

interface ChoiceProps extends LabelProps {
  name?: string;
  value: string;
  /** Each a value, or a value and its label. */
  options: (string | [value: string, label: string])[];
  onChange(value: string): void;
}

export function Choice({ name, value, options, onChange, ...label }: ChoiceProps): ReactNode {
  const pairs = options.map((option) => (typeof option === "string" ? [option, option] : option));
  const known = pairs.some(([option]) => option === value);
  return (
    <Labelled {...label}>
      {(control) => (
        <select
          {...control}
          name={name}
          value={value}
          onChange={(event) => onChange(event.target.value)}
        >
          {(known ? pairs : [[value, value], ...pairs]).map(([option, text]) => (
            <option key={option} value={option}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}
