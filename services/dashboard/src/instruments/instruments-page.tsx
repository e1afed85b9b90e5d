import type { InstrumentDocument, SeriesOptions } from "@fluxfloor/contracts";
import {
  formatCount,
  formatFlux,
  formatNumber,
  formatTime,
  seriesRmsNm,
} from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { goTo, hrefOf } from "../address.ts";
import { DataTable } from "../controls/data-table.tsx";
import { DeleteButton } from "../controls/delete-button.tsx";
import { Heading } from "../controls/heading.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { describeUpload, UploadForm, type UploadOption } from "./upload-form.tsx";

const INSTRUMENT_OPTIONS: UploadOption[] = [
  {
    name: "sensitivityUnit",
    label: "Sensitivity is per",
    choices: [
      ["nm", "nm"],
      ["um", "µm"],
      ["m", "m"],
      ["waves", "wave"],
      ["rad", "radian"],
    ],
  },
  {
    name: "modeOrder",
    label: "Mode order",
    choices: [
      ["noll", "Noll"],
      ["osa", "OSA/ANSI"],
    ],
  },
  { name: "channel", label: "Channel, from 0, or all", placeholder: "the only one" },
];

const SERIES_OPTIONS: UploadOption[] = [
  {
    name: "unit",
    label: "Unit of the coefficients",
    choices: [
      ["", "choose one"],
      ["nm", "nm"],
      ["um", "µm"],
      ["m", "m"],
    ],
  },
  { name: "targetStar", label: "Target star", placeholder: "the one that rolls" },
  {
    name: "corrections",
    label: "A sensor's corrections",
    choices: [
      ["", "warn of any"],
      ["add", "add to their modes"],
      ["ignore", "ignore"],
    ],
  },
];

function rowOf(instrument: InstrumentDocument): ReactNode[] {
  const { name, modes, darkHolePixels, meanContrast, positions, createdAt } = instrument;
  return [
    <a key="name" href={hrefOf(["instruments", name])}>
      {name}
    </a>,
    modes,
    instrument.channels,
    formatCount(darkHolePixels),
    formatFlux(meanContrast),
    positions.length,
    createdAt ? formatTime(createdAt) : "built in",
    instrument.warnings.map(({ code }) => code).join(", ") || "none",
  ];
}

function DriftSeries(): ReactNode {
  const series = useResource([], (client) => client.listSeries());
  return (
    <>
      <section className="card">
        <h2>Drift series</h2>
        <Loaded resource={series}>
          {(items) => (
            <DataTable
              label="Drift series"
              columns={[
                "Name",
                "Rows",
                "Modes",
                "RMS without piston",
                "Reference star's rows",
                "Actions",
              ]}
              keys={items.map(({ name }) => name)}
              rows={items.map(({ name, rows, modes, referenceRows }, index) => [
                name,
                formatCount(rows),
                modes,
                `${formatNumber(seriesRmsNm(items[index]))} nm`,
                formatCount(referenceRows),
                <DeleteButton
                  key="delete"
                  name={name}
                  along="all its versions"
                  remove={(client) => client.deleteSeries(name).then(series.reload)}
                />,
              ])}
              empty="There are none yet. A drift series is a table of Zernike coefficients in time, which a sweep can take as its wavefront error."
            />
          )}
        </Loaded>
      </section>
      <UploadForm
        noun="a drift series"
        fileHint="CSV, with a column for each mode: Z4, Z5, …"
        options={SERIES_OPTIONS}
        upload={async (client, name, file, options) => {
          const before = await client.listSeries();
          const added = await client.addSeries(name, file, options as SeriesOptions);
          series.reload();
          return describeUpload(added, before);
        }}
      />
    </>
  );
}

export function InstrumentsPage(): ReactNode {
  const instruments = useResource([], (client) => client.listInstruments(), { every: () => 5000 });
  return (
    <>
      <Heading title="Instruments" />
      <div className="card">
        <Loaded resource={instruments}>
          {(items) => (
            <DataTable
              label="Instruments"
              columns={[
                "Name",
                "Modes",
                "Channels",
                "Dark-hole pixels",
                "Mean contrast",
                "PSF positions",
                "Uploaded",
                "Warnings",
              ]}
              rows={items.map(rowOf)}
              empty="There are no instruments yet."
            />
          )}
        </Loaded>
      </div>
      <UploadForm
        noun="an instrument"
        fileHint="NPZ, FITS or MAT. New content under an old name is a new version."
        options={INSTRUMENT_OPTIONS}
        upload={async (client, name, file, options) => {
          const before = await client.listInstruments();
          const added = await client.addInstrument(name, file, options);
          instruments.reload();
          if (before.some((other) => other.name === added.name))
            return describeUpload(added, before);
          goTo(["instruments", added.name]);
          return undefined;
        }}
      />
      <DriftSeries />
    </>
  );
}
