import pg from "pg";

/** The signature, flags and empty extension with which COPY's binary format begins. */
const HEADER_BYTES = 19;

/** Undefined for the trailer, which has a count of -1. */
function fieldsOf(row: Buffer): Buffer[] | undefined {
  const count = row.readInt16BE(0);
  if (count < 0) return undefined;
  let end = 2;
  return Array.from({ length: count }, () => {
    const start = end + 4;
    end = start + row.readInt32BE(end);
    return row.subarray(start, end);
  });
}

/**
 * Hands over each row of a query in Postgres's binary form, where other queries send bytes as
 * hexadecimal text. No field may be null. The buffers are the driver's, and last for one call.
 */
export async function copyRows(
  pool: pg.Pool,
  select: string,
  take: (fields: Buffer[]) => void,
): Promise<void> {
  const client = await pool.connect();
  try {
    await new Promise((resolve, reject) => {
      let start = HEADER_BYTES;
      // Postgres sends a message for each row.
      function handleCopyData({ chunk }: { chunk: Buffer }): void {
        try {
          const fields = fieldsOf(chunk.subarray(start));
          start = 0;
          if (fields) take(fields);
        } catch (error) {
          reject(error);
        }
      }
      const query = new pg.Query(`COPY (${select}) TO STDOUT (FORMAT binary)`);
      client.query(Object.assign(query, { handleCopyData })).on("end", resolve).on("error", reject);
    });
    client.release();
  } catch (error) {
    client.release(true);
    throw error;
  }
}
