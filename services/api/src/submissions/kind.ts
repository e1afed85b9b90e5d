import type { Pins, SubmissionKind, Submissions } from "@fluxfloor/contracts";
import type { z } from "zod";
import type { Context } from "../context.ts";

/** What the API must know of a kind of submission. The routes of its life are in this folder. */
export interface RoutedKind<K extends SubmissionKind = SubmissionKind, Body = unknown> {
  name: K;
  schemas: {
    body: z.ZodType<Body>;
    document: z.ZodObject;
    item: z.ZodType;
    manifest: z.ZodType;
    /** Further parameters of its list. */
    listQuery?: z.ZodRawShape;
  };
  /** What /docs says of the routes, and offers to send. */
  summaries: Record<"submit" | "cancel" | "delete", string>;
  example?: object;
  /** What an idempotency key must come with again. Default: the body, with its defaults. */
  identity?(body: Body): object;
  /** Checks it against the newest version of all that it names, and pins those. */
  plan(context: Context, body: Body): Promise<{ pins: Pins }>;
  /** Sets off what the store gave no job for. */
  begin?(context: Context): Promise<void>;
  /** The fields of its manifest that other kinds lack. */
  manifest?(document: Submissions[K]["document"]): object;
}
