// Unit tests start no process, and so spare themselves the imports of each-file.ts.
import { afterAll } from "vitest";
import { removeScratch } from "./scratch.ts";

afterAll(removeScratch);
