import { type ReactNode, useState } from "react";
import { Labelled } from "./labelled.tsx";

interface NumberEntryProps {
  label: string;
  value: number | undefined;
  placeholder?: string;
  /** Says what is wrong with a number, if anything is. */
  check(value: number): string | undefined;
  onChange(value: number | undefined): void;
}

/** A number that takes effect on Enter or on leaving the field, since each change asks the server. */
export function NumberEntry({
  label,
  value,
  placeholder,
  check,
  onChange,
}: NumberEntryProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  const [error, setError] = useState<string>();
  function commit(): void {
    if (typed === undefined) return;
    const number = typed.trim() === "" ? undefined : Number(typed);
    const wrong = number === undefined ? undefined : check(number);
    setError(wrong);
    if (wrong) return;
    setTyped(undefined);
    onChange(number);
  }
  return (
    <Labelled label={label} error={error}>
      {(control) => (
        <input
          {...control}
          value={typed ?? value ?? ""}
          placeholder={placeholder}
          onChange={(event) => setTyped(event.target.value)}
          onBlur={commit}
          onKeyDown={(event) => event.key === "Enter" && commit()}
        />
      )}
    </Labelled>
  );
}

export function checkFluxRatio(value: number): string | undefined {
  return value > 0 && value <= 1 ? undefined : "Give a number above 0 and up to 1, such as 5e-7.";
}

export function checkCount(value: number): string | undefined {
  return Number.isInteger(value) && value >= 0 ? undefined : "Give a whole number.";
}
