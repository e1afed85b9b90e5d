import { expect, test } from "vitest";
import { timezoneFault } from "../src/schedules/time-zone.ts";

test("an ambiguous abbreviation is refused, but for the schedule that has it", () => {
  expect(timezoneFault("BST")).toMatch(/several zones.*Europe\/London/);
  expect(timezoneFault("BST", "UTC")).toBeDefined();
  expect(timezoneFault("BST", "BST")).toBeUndefined();
});

test.each(["UTC", "GMT", "CET", "Egypt", "EST5EDT", "Europe/London"])("%s is a zone", (zone) => {
  expect(timezoneFault(zone)).toBeUndefined();
});
