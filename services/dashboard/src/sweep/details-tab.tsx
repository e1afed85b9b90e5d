import type { Detector, SweepDocument } from "@fluxfloor/contracts";
import { askedFacts, describeDetector, runFacts } from "@fluxfloor/report";
import type { ReactNode } from "react";
import { CodeBlock } from "../controls/code-block.tsx";
import { DataTable, Facts } from "../controls/data-table.tsx";
import { Download } from "../controls/download.tsx";
import { requestText } from "../form/request-text.ts";
import type { TabProps } from "./tab-props.ts";

export function Warnings({ sweep }: { sweep: Pick<SweepDocument, "warnings"> }): ReactNode {
  if (sweep.warnings.length === 0) return null;
  return (
    <section className="notice warning" aria-label="Warnings">
      {[...new Set(sweep.warnings.map(({ message }) => message))].map((message) => (
        <p key={message}>{message}</p>
      ))}
    </section>
  );
}

function detectorRow(detector: Detector, rank: number | null | undefined): string[] {
  return [detector.name, describeDetector(detector), String(rank ?? "–")];
}

export function DetailsTab({ sweep, results }: TabProps): ReactNode {
  const { id, spec, ranks } = sweep;
  const tables = results.limits.length > 0 ? (["limits", "rates"] as const) : [];
  return (
    <>
      <Warnings sweep={sweep} />
      <section className="card">
        <h2>The run</h2>
        <Facts facts={[...askedFacts(sweep), ...runFacts(sweep)]} />
        <div className="actions">
          {tables.map((table) => (
            <Download
              key={table}
              label={`All ${table} as CSV`}
              fileName={`${table}.csv`}
              load={(client) => client.getCsv(id, table)}
            />
          ))}
          <Download
            label="Manifest"
            fileName="manifest.json"
            load={async (client) => JSON.stringify(await client.getManifest(id), null, 2)}
          />
        </div>
      </section>
      <section className="card">
        <h2>Detectors</h2>
        <DataTable
          label="Detectors"
          columns={["Name", "Settings", "Rank"]}
          rows={spec.detectors.map((detector, index) => detectorRow(detector, ranks?.[index]))}
        />
      </section>
      <section className="card">
        <CodeBlock
          label="The sweep, with every default filled in"
          text={requestText(spec)}
          rows={16}
        />
      </section>
    </>
  );
}
