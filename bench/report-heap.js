// Preloaded into a service. On SIGUSR2 it collects garbage, and prints the bytes that are
// left, and how many of them are compiled code.
import { setTimeout as delay } from "node:timers/promises";
import { getHeapCodeStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

process.on("SIGUSR2", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  // What the first collection finalises goes in the second.
  collect();
  await delay(50);
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const { code_and_metadata_size, bytecode_and_metadata_size } = getHeapCodeStatistics();
  const code = code_and_metadata_size + bytecode_and_metadata_size;
  console.log(JSON.stringify({ live: heapUsed + arrayBuffers, code }));
});
