import { messageOf } from "@fluxfloor/contracts";
import { Component, type ReactNode } from "react";
import { ErrorNotice } from "./notices.tsx";

/** Keeps a fault in one view or figure from blanking the page. React needs a class for this. */
export class FaultBoundary extends Component<{ children: ReactNode }, { fault?: string }> {
  override state: { fault?: string } = {};

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: messageOf(error) };
  }

  override render(): ReactNode {
    const { fault } = this.state;
    return fault ? <ErrorNotice message={`This cannot be shown: ${fault}`} /> : this.props.children;
  }
}
