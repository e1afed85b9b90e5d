import { type ReactNode, useEffect } from "react";

/** A view's title, on the page and on the tab, with its actions beside it. */
export function Heading({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  useEffect(() => {
    document.title = `${title} · fluxfloor`;
  }, [title]);
  return (
    <div className="heading">
      <h1>{title}</h1>
      {children && <div className="actions">{children}</div>}
    </div>
  );
}
