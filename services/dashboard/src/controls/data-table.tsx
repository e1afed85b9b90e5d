import { Fragment, type ReactNode } from "react";

interface DataTableProps {
  label: string;
  columns: string[];
  rows: ReactNode[][];
  /** What each row is, where rows come and go and hold controls. Default: its place. */
  keys?: string[];
  /** Shown in place of a table with no rows. */
  empty?: ReactNode;
}

/** On a narrow screen each row folds into a block, with the column's name beside each cell. */
export function DataTable({ label, columns, rows, keys, empty }: DataTableProps): ReactNode {
  if (rows.length === 0) return <p className="empty">{empty}</p>;
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([first, ...cells], place) => (
          <tr key={keys?.[place] ?? place}>
            <th scope="row">{first}</th>
            {columns.slice(1).map((column, index) => (
              <td key={column} data-column={column} data-blank={cells[index] === "–"}>
                <div>{cells[index]}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Facts({ facts }: { facts: [label: string, value: ReactNode][] }): ReactNode {
  return (
    <dl>
      {facts.map(([label, value]) => (
        <Fragment key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
