const { runService } = await import("@fluxfloor/runtime");
const name = process.argv[2];
if (name === "api") await runService(name, (await import("@fluxfloor/api")).startApi);
if (name === "worker") await runService(name, (await import("@fluxfloor/worker")).startWorker);
if (name === "results") await runService(name, (await import("@fluxfloor/results")).startResults);
