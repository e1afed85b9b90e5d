const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i;

/** 3×10⁻⁸, 10^-8 and Fortran's 3d-8 with an e, and any dash as a hyphen. */
function inPlainNotation(text: string): string {
  return text
    .replace(/10(?=[⁻⁰¹²³⁴-⁹])/, "10^")
    .replace(/[⁰¹²³⁴-⁹]/g, (digit) => String(SUPERSCRIPTS.indexOf(digit)))
    .replace(/[−–⁻]/g, "-")
    .replace(/^(?=10(\^|\*\*))/, "1×")
    .replace(/\s*[×x*·]\s*10(?:\^|\*\*|(?=-))[{(]?([-+]?\d+)[)}]?/, "e$1")
    .replace(/(?<=\d)d(?=[-+]?\d)/i, "e");
}

interface Field {
  name: string;
  meaning: string;
}

const SHORT_UNITS: Record<string, string> = { "°": "deg", h: "hours", hr: "hours", s: "seconds" };

/** A field's name ends in its unit. Dropping any other unit would give a wrong number. */
function isUnitOf({ name, meaning }: Field, unit: string): boolean {
  const own = name
    .split(/(?=[A-Z])/)
    .at(-1)
    ?.toLowerCase();
  return own === (SHORT_UNITS[unit] ?? unit) || (unit === "λ/D" && /^(In )?λ\/D/.test(meaning));
}

/** What to write in place of text that stands for a number. */
export function numberCure(text: string, field: Field): string {
  const plain = inPlainNotation(text.trim());
  if (/^[-+]?[1-9]\d{0,2}([,_'\s]\d{3})+$/.test(plain)) {
    return `Write ${plain.replace(/[,_'\s]/g, "")}, without separators. Decimals follow a point.`;
  }
  if (/^[-+]?\d+,\d+(e[-+]?\d+)?$/i.test(plain)) {
    return `Write ${plain.replace(",", ".")}, with a decimal point.`;
  }
  const number = NUMBER.exec(plain)?.[0];
  const unit = plain.slice(number?.length).trim();
  if (number === undefined || !/^([\p{L}%°"].*)?$/u.test(unit)) {
    return "Write one number, such as 130 or 1e-8.";
  }
  if (unit === "") return `Write ${number}${plain === text.trim() ? ", without quotes" : ""}.`;
  if (unit === "%") return `Write ${Number((Number(number) / 100).toPrecision(12))}.`;
  if (isUnitOf(field, unit)) return `Write ${number}, without the unit.`;
  const meaning = field.meaning ? ` (${field.meaning})` : "";
  return `Convert it to the field's own unit, and write the number alone${meaning}.`;
}
