import { CommanderError } from "commander";
import { createProgram } from "../program.ts";
import { escapeOutput } from "../terminal/escape-output.ts";
import { EXIT_ERROR, reportFailure } from "../terminal/failure.ts";

escapeOutput();

// A reader that has had enough, such as `head`, is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exitCode = EXIT_ERROR;
  });
}

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_ERROR;
  else process.exitCode = reportFailure(error);
}
