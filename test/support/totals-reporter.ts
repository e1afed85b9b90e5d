import type { Reporter, TestModule } from "vitest/node";

function count(modules: readonly TestModule[], state: "passed" | "failed"): number {
  return modules.flatMap((module) => [...module.children.allTests(state)]).length;
}

/** Ends the output with "N passed, N failed". A file that fails outside its tests counts once. */
export default class TotalsReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[], unhandled: readonly unknown[]): void {
    const broken = modules.filter((module) => !module.ok() && count([module], "failed") === 0);
    const failed = count(modules, "failed") + broken.length + unhandled.length;
    console.log(`${count(modules, "passed")} passed, ${failed} failed`);
  }
}
