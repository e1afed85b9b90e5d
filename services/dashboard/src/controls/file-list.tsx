import type { ReactNode } from "react";

const compareNames = new Intl.Collator("en", { numeric: true }).compare;

/** A browser gives chosen files in no fixed order. */
export function inNameOrder(files: Iterable<File>): File[] {
  return [...files].sort((a, b) => compareNames(a.name, b.name));
}

export interface ListedFile {
  name: string;
  note?: string;
}

interface FileListProps {
  label: string;
  files: ListedFile[];
  /** False where their order does not matter, and so cannot be changed. */
  isOrdered?: boolean;
  /** Gets the places of the files that stay, in their new order. */
  onReorder(order: number[]): void;
}

/** Files in the order in which they are taken. */
export function FileList({ label, files, isOrdered = true, onReorder }: FileListProps): ReactNode {
  if (files.length === 0) return null;
  const places = [...files.keys()];
  return (
    <>
      <ol className="file-list" aria-label={`Order of ${label}`}>
        {places.map((place) => {
          const { name, note } = files[place];
          return (
            <li key={place}>
              <span>{name}</span> <span className="hint">{note}</span>{" "}
              {isOrdered && place > 0 && (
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
      {files.length > 3 && (
        <p className="file-count">
          {files.length} files{" "}
          <button
            type="button"
            className="small"
            aria-label={`Remove all of ${label}`}
            onClick={() => onReorder([])}
          >
            Remove all
          </button>
        </p>
      )}
    </>
  );
}
