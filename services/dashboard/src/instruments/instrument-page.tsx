import type { InstrumentDocument } from "@fluxfloor/contracts";
import { describeModes } from "@fluxfloor/contracts";
import { darkHoleFigure, fileStem } from "@fluxfloor/report";
import { formatCount, formatFlux, formatNumber } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { goTo, hrefOf } from "../address.ts";
import { Facts } from "../controls/data-table.tsx";
import { DeleteButton } from "../controls/delete-button.tsx";
import { Download } from "../controls/download.tsx";
import { LoadedFigures } from "../controls/figure-view.tsx";
import { Heading } from "../controls/heading.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { Warnings } from "../sweep/details-tab.tsx";
import { describePositions } from "./describe-positions.ts";

function lightOf({ channels, wavelengthsNm, bandWeights }: InstrumentDocument): [string, string] {
  const texts = wavelengthsNm.map((nm) => `${formatNumber(nm, 6)} nm`);
  if (channels === 1) return ["Wavelength", texts[0]];
  const shares = texts.map((text, k) => `${text} (${formatNumber(100 * bandWeights[k])}%)`);
  return ["Band", shares.join(", ")];
}

function Instrument({
  instrument,
  reference,
}: {
  instrument: InstrumentDocument;
  reference: string;
}): ReactNode {
  const { name, digest } = instrument;
  const version = `${name}@${digest}`;
  const figure = useResource([version], async (client) =>
    darkHoleFigure(instrument, await client.getInstrumentImages(version)),
  );
  return (
    <>
      <Heading title={name}>
        {(["npz", "fits"] as const).map((format) => (
          <Download
            key={format}
            label={`Download as ${format.toUpperCase()}`}
            fileName={`${fileStem(name) || "instrument"}.${format}`}
            load={(client) => client.getInstrumentFile(version, format)}
          />
        ))}
        <a
          className="button primary"
          href={hrefOf(["new"], { preset: "contrast-curve", instrument: reference })}
        >
          Sweep it
        </a>
        {instrument.createdAt && (
          <DeleteButton
            name={name}
            along="all its versions"
            remove={(client) => client.deleteInstrument(name).then(() => goTo(["instruments"]))}
          />
        )}
      </Heading>
      <Warnings sweep={instrument} />
      <LoadedFigures
        resource={figure}
        waiting="Loading the dark hole. A built-in instrument is built on first use, which takes a while…"
      />
      <div className="card">
        <Facts
          facts={[
            ["Mean contrast", formatFlux(instrument.meanContrast)],
            ["Dark hole", `${formatCount(instrument.darkHolePixels)} pixels`],
            [
              "Frame",
              `${instrument.height} × ${instrument.width} pixels, ${formatNumber(instrument.pixelsPerLambdaD)} to a λ/D`,
            ],
            lightOf(instrument),
            ["Modes", describeModes(instrument)],
            ["Measured responses", instrument.measuredResponses],
            ["PSFs", describePositions(instrument.positions)],
            [
              "Brightest PSF",
              `peaks at ${formatNumber(instrument.psfPeak)} of the unocculted star`,
            ],
            ["Digest", digest],
          ]}
        />
      </div>
    </>
  );
}

export function InstrumentPage({ reference }: { reference: string }): ReactNode {
  const instrument = useResource([reference], (client) => client.getInstrument(reference));
  return (
    <Loaded resource={instrument}>
      {(data) => <Instrument instrument={data} reference={reference} />}
    </Loaded>
  );
}
