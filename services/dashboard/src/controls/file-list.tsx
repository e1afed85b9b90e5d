import type { ReactNode } from "react";

const compareNames = new Intl.Collator("en", { numeric: true }).compare;

/** A browser gives chosen files in no fixed order. */
export function inNameOrder(files: Iterable<File>): File[] {
  return [...files].sort((a, b) => compareNames(a.name, b.name));
}

interface FileListProps {
  label: string;
  files: { name: string; note?: string }[];
  /** Gets the places of the files that stay, in their new order. */
  onReorder(order: number[]): void;
}

/** Files in the order in which they are taken, which can be changed. */
export function FileList({ label, files, onReorder }: FileListProps): ReactNode {
  if (files.length === 0) return null;
  const places = [...files.keys()];
  return (
    <ol className="file-list" aria-label={`Order of ${label}`}>
      {places.map((place) => {
        const { name, note } = files[place];
        return (
          <li key={place}>
            <span>{name}</span> <span className="hint">{note}</span>{" "}
            {place > 0 && (
              <button
                type="button"
                className="small"
                aria-label={`Move ${name} up`}
                onClick={() => onReorder(places.toSpliced(place - 1, 2, place, place - 1))}
              >
                Up
              </button>
            )}{" "}
            <button
              type="button"
              className="small"
              aria-label={`Remove ${name}`}
              onClick={() => onReorder(places.toSpliced(place, 1))}
            >
              Remove
            </button>
          </li>
        );
      })}
    </ol>
  );
}
