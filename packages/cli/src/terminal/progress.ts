import { formatDuration } from "@fluxfloor/report/numbers";

export interface Step {
  stage: string;
  /** From 0 to 1, where it is known. */
  fraction?: number;
  detail?: string;
  etaSeconds?: number | null;
}

export interface ProgressLine {
  show(step: Step): void;
  clear(): void;
}

const BAR_WIDTH = 16;
const QUIET_MS = 30_000;
const ERASE_LINE = "\r\u001b[2K";

function barText(fraction: number): string {
  const filled = Math.round(fraction * BAR_WIDTH);
  return `${"█".repeat(filled).padEnd(BAR_WIDTH, "░")} ${Math.floor(fraction * 100)}%`;
}

function detailText({ detail = "", etaSeconds }: Step): string {
  return etaSeconds ? `${detail}, ${formatDuration(etaSeconds)} left` : detail;
}

/** One line that is redrawn, with a clock that shows life while a step reports nothing. */
function terminalLine(stream: NodeJS.WriteStream): ProgressLine {
  const startedAt = Date.now();
  let timer: NodeJS.Timeout | undefined;
  const draw = (step: Step): void => {
    const { stage, fraction } = step;
    const elapsed = `[${formatDuration((Date.now() - startedAt) / 1000)}]`;
    const parts = [
      elapsed,
      stage,
      fraction === undefined ? "" : barText(fraction),
      detailText(step),
    ];
    const text = parts.filter(Boolean).join(" ");
    stream.write(ERASE_LINE + text.slice(0, (stream.columns || 80) - 1));
  };
  return {
    show(step: Step): void {
      clearInterval(timer);
      timer = setInterval(draw, 1000, step).unref();
      draw(step);
    },
    clear(): void {
      clearInterval(timer);
      stream.write(ERASE_LINE);
    },
  };
}

/** For a log: a line for each stage, for each tenth of it, and for news after a long quiet. */
function loggedLines(stream: NodeJS.WriteStream): ProgressLine {
  let shown = "";
  let shownAt = 0;
  return {
    show(step: Step): void {
      const [{ stage, fraction = 0 }, detail] = [step, detailText(step)];
      const mark = `${stage} ${Math.floor(fraction * 10)}`;
      if (mark === shown && Date.now() - shownAt < QUIET_MS) return;
      stream.write(detail ? `${stage}: ${detail}\n` : `${stage}\n`);
      [shown, shownAt] = [mark, Date.now()];
    },
    clear(): void {},
  };
}

export function progressLine(): ProgressLine {
  const canRedraw = process.stderr.isTTY && process.env.TERM !== "dumb";
  return (canRedraw ? terminalLine : loggedLines)(process.stderr);
}
