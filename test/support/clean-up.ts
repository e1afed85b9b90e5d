import type { ChildProcess } from "node:child_process";
import { stopChild } from "@fluxfloor/cli";
import { removeScratch } from "./scratch.ts";

const children: [ChildProcess, NodeJS.Signals][] = [];

/** Has `cleanUp` end the child, if its test did not. */
export function tracked<Child extends ChildProcess>(child: Child, signal: NodeJS.Signals): Child {
  children.push([child, signal]);
  return child;
}

/** Ends all that was started, newest first, and removes the scratch folders. */
export async function cleanUp(): Promise<void> {
  for (const [child, signal] of children.splice(0).reverse()) {
    await stopChild(child, signal, 15_000);
  }
  removeScratch();
}
