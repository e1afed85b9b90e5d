import type { Redis } from "ioredis";
import type pg from "pg";

/** A connection to the queue's server, which its owner gives to BullMQ and closes. */
export interface Link {
  connection: Redis | pg.Pool;
  /** Comes before BullMQ's use of it. */
  prepare(): Promise<void>;
  /** Fails where the server would refuse a job, as far as it can tell without one. */
  probe(): Promise<unknown>;
  /** Why the connection is down, while it is, where BullMQ would only wait or say that it is. */
  fault(): unknown;
  close(): Promise<void>;
}
