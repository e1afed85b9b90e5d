import { expect, test } from "vitest";
import { readTargets } from "../src/index.ts";

const read = (text) => readTargets(Buffer.from(text), { fileName: "list.csv" });
const ROWS = [
  { name: "Alder b", starMagnitude: 4.5, separationMas: 250, fluxRatio: 1e-8 },
  { name: "Birch c", starMagnitude: 6, separationMas: 310.5, fluxRatio: 1e-9 },
];
const PLAIN = "name,V,separation (mas),flux ratio\nAlder b,4.5,250,1e-8\nBirch c,6,310.5,1e-9\n";
const ECSV = `# %ECSV 1.0
# ---
# datatype:
# - {name: name, datatype: string}
# - {name: V, unit: mag, datatype: float64}
# - name: separation
#   unit: arcsec
#   datatype: float64
# - {name: contrast, datatype: float64}
# meta: !!omap
# - {note: 'name, V, 12'}
# schema: astropy-2.0
name V separation contrast
"Alder b" 4.5 0.25 1e-08
"Birch c" 6.0 0.3105 1e-09
`;

test.each([
  ["commas", PLAIN],
  ["tabs", PLAIN.replaceAll(",", "\t")],
  ["bars", PLAIN.replaceAll(",", " | ")],
  ["semicolons and decimal commas", PLAIN.replaceAll(",", ";").replaceAll(".", ",")],
  ["capitals", PLAIN.replace(/.*/, (header) => header.toUpperCase())],
  ["titles", `Target list\nCycle 1, 2027\n\n${PLAIN}`],
  ["a byte-order mark and CRLF", `\ufeff${PLAIN.replaceAll("\n", "\r\n")},,,\r\n`],
  ["arcseconds and Δmag", "Planet,Vmag,Sep [″],Δmag\nAlder b,4.5,0.25,20\nBirch c,6,0.3105,22.5"],
  ["the fields' own names", PLAIN.replace(/.*/, "name,starMagnitude,separationMas,fluxRatio")],
  [
    "both forms of one quantity",
    "name,V,sep_mas,contrast,dmag\nAlder b,4.5,250,1e-8,20.01\nBirch c,6,310.5,,22.5",
  ],
  ["ECSV", ECSV],
])("a list with %s gives the same rows", (_, text) => {
  const { items, warnings } = read(text);
  const rounded = items.map((row) => ({
    ...row,
    fluxRatio: Number(row.fluxRatio.toPrecision(12)),
  }));
  expect([rounded, warnings]).toEqual([ROWS, []]);
});

test("other columns are named as ignored, and a dotted one is a field of the sweep", () => {
  const { items, warnings } = read(
    "Star,Planet,G,sep (au),sep (mas),contrast,NOISE.TOTALRMSNM\nA,A b,5,3,250,1e-8,0.2",
  );
  expect(items).toEqual([
    { name: "A b", separationMas: 250, fluxRatio: 1e-8, "noise.totalRmsNm": 0.2 },
  ]);
  expect(warnings[0].message).toMatch(
    /ignored: "Star", "G", "sep \(au\)"\. No column gives the star's magnitude/,
  );
});

test.each([
  [PLAIN.replace(" (mas)", ""), /the unit of "separation" is not clear.*\(mas\)/],
  [PLAIN.replace("(mas)", "(au)"), /the unit of "separation \(au\)" is not clear/],
  [PLAIN.replace("flux ratio", "contrast (1e-9)"), /the unit of "contrast \(1e-9\)"/],
  [
    ECSV.replace("name: separation", "name: separationMas").replace(
      "V separation",
      "V separationMas",
    ),
    /not clear/,
  ],
  [PLAIN.replace("1e-8", "20"), /line 2, column "flux ratio" is "20".*dmag/],
  [PLAIN.replace("flux ratio", "dmag"), /line 2, column "dmag" is "1e-8"/],
  [PLAIN.replace(",6,", ",,"), /line 3, column "V" is empty/],
  ["name,V,sep_mas,contrast,dmag\na,5,250,1e-8,21", /line 2: "contrast" and "dmag" disagree/],
  ["a,5,250,1e-8", /no line has the headings/],
  [PLAIN.split("\n")[0], /no rows follow/],
])("refuses %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
