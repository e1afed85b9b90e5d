import { asProvisional, type Figure, standaloneSvg, toCsv } from "@fluxfloor/report";
import { createContext, type ReactNode, useContext, useLayoutEffect, useRef } from "react";
import type { Resource } from "../server/use-resource.ts";
import { saveFile } from "./download.tsx";
import { FaultBoundary } from "./fault-boundary.tsx";
import { Loaded } from "./notices.tsx";

/** True around figures that rest on only part of a sweep. */
export const Provisional = createContext(false);

function Drawing({ figure }: { figure: Figure }): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = holder.current as HTMLDivElement;
    let width = 0;
    const fit = (): void => {
      if (element.clientWidth === width || element.clientWidth === 0) return;
      width = element.clientWidth;
      element.replaceChildren(figure.draw({ document, width, interactive: true }));
    };
    fit();
    // Drawing changes the height, which an observer may not do in the frame that called it.
    let frame = 0;
    const observer = new ResizeObserver(() => {
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(fit);
    });
    observer.observe(element);
    return () => {
      observer.disconnect();
      cancelAnimationFrame(frame);
    };
  }, [figure]);
  return <div className="drawing" ref={holder} role="img" aria-label={figure.title} />;
}

function FigureView({ figure }: { figure: Figure }): ReactNode {
  const { stem, title } = figure;
  const saved = useContext(Provisional) ? asProvisional(figure) : figure;
  return (
    <figure className="card" data-figure={stem}>
      <div className="heading">
        <h2>{title}</h2>
        <div className="actions">
          <button
            type="button"
            className="small"
            aria-label={`SVG of ${title}`}
            onClick={() => saveFile(`${saved.stem}.svg`, standaloneSvg(saved, document))}
          >
            SVG
          </button>
          <button
            type="button"
            className="small"
            aria-label={`CSV of ${title}`}
            onClick={() => saveFile(`${saved.stem}.csv`, toCsv(figure.data()))}
          >
            CSV
          </button>
        </div>
      </div>
      <FaultBoundary>
        <Drawing figure={figure} />
      </FaultBoundary>
      <figcaption>{figure.caption}</figcaption>
    </figure>
  );
}

/** Each figure is drawn again only when it is another object, so callers keep theirs in a memo. */
export function Figures({ figures }: { figures: Figure | Figure[] }): ReactNode {
  return [figures].flat().map((figure) => <FigureView key={figure.stem} figure={figure} />);
}

export function LoadedFigures({
  resource,
  waiting,
}: {
  resource: Resource<Figure | Figure[]>;
  waiting: string;
}): ReactNode {
  return (
    <Loaded resource={resource} waiting={waiting}>
      {(figures) => <Figures figures={figures} />}
    </Loaded>
  );
}
