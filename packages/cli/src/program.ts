import { Command, Option } from "commander";
import { version } from "../../../package.json";
import type { Commands } from "./commands/life.ts";

type Action = (...args: never[]) => Promise<void>;

/** Each command loads its own code, so that none pays for another's libraries. */
function lazy<Name extends string>(
  module: () => Promise<Record<NoInfer<Name>, Action>>,
  name: Name,
): (...args: unknown[]) => Promise<void> {
  return async (...args) => (await module())[name](...(args as never[]));
}

/** A command that talks to a server, or to the embedded stack. */
function clientCommand(parent: Command, usage: string, description: string): Command {
  const server = new Option("--server <url>", "a running server; default: the embedded stack");
  return parent.command(usage).description(description).addOption(server.env("FLUXFLOOR_SERVER"));
}

/** One that can print the server's answer as it is. */
function documentCommand(parent: Command, usage: string, description: string): Command {
  return clientCommand(parent, usage, description).option(
    "--json",
    "print the JSON document alone",
  );
}

function withImportFlags(command: Command): Command {
  return command
    .option("--sensitivity-unit <unit>", "what sensitivities are per: nm, um, m, waves or rad")
    .option("--mode-order <order>", "the order of the file's Zernike modes: noll or osa")
    .option(
      "--channel <index>",
      "where the file has several wavelengths: which to take, from 0, or all",
    );
}

function withSeriesFlags(command: Command): Command {
  return command
    .option("--unit <unit>", "the unit of the series' coefficients: nm, um or m")
    .option("--target-star <value>", "the target's value in the series' star column")
    .option("--corrections <use>", "add or ignore the series' columns of a sensor's corrections");
}

function withOutputFlags(command: Command): Command {
  return command
    .option("--all", "print the limit of every position and cutoff, however many")
    .option("--out <dir>", "write the report: tables, figures, HTML and a manifest");
}

function withAttachmentFlags(command: Command): Command {
  command
    .option("--instrument <file>", "upload this instrument under the name that the sweep uses")
    .option(
      "--model <name=file>",
      "upload a detector's model, or an instrument that a study varies; may be repeated",
      (value: string, earlier: string[] = []) => [...earlier, value],
    )
    .option("--series <file>", "upload this drift series under the name that the sweep uses");
  return withSeriesFlags(withImportFlags(command));
}

function addRun(program: Command): void {
  const run = documentCommand(
    program,
    "run <sweep>",
    "run a JSON or YAML sweep, study or manifest",
  );
  withAttachmentFlags(withOutputFlags(run)).action(lazy(() => import("./commands/run.ts"), "run"));

  const simulate = clientCommand(
    program,
    "simulate <sweep|sweep-id>",
    "write one of a sweep's datasets as FITS files, with an observation that searches them",
  )
    .requiredOption("--out <dir>", "the folder to write")
    .option(
      "--flux-ratio <ratio>",
      "inject each of the sweep's companions this bright; default: none",
    )
    .option("--dataset <index>", "which dataset, from 0; default: 0");
  withAttachmentFlags(simulate).action(lazy(() => import("./commands/simulate.ts"), "simulate"));

  documentCommand(
    program,
    "detect <observation|sweep-id> [frames...]",
    "search an observation's frames, or score frames against a sweep",
  )
    .option("--out <dir>", "write an observation's report: tables, figures, maps and a manifest")
    .option("--reference <frames...>", "the reference frames: files, a folder or a pattern")
    .option("--star-peak <counts>", "the unocculted star's peak in one frame, for frames in counts")
    .option("--reference-star-peak <counts>", "the same for the reference frames")
    .option("--extension <name>", "the FITS extension or NPZ array that holds the frames")
    .option("--all", "print every cell, however many there are")
    .action(lazy(() => import("./commands/detect-either.ts"), "detectEither"));
}

/** Gives the `list` command. */
function addLife(
  program: Command,
  [kind, plural]: string[],
  module: () => Promise<{ commands: Commands }>,
): Command {
  const load = async (): Promise<Commands> => (await module()).commands;
  const group = program.command(kind).description(`list, show, cancel or delete ${plural}`);
  const list = documentCommand(group, "list", `list the newest ${plural}`)
    .option("--search <text>", "only those that match")
    .action(lazy(load, "list"));
  withOutputFlags(
    documentCommand(group, `show <${kind}-id>`, "wait for one, and print its results"),
  ).action(lazy(load, "show"));
  clientCommand(group, `cancel <${kind}-id>`, "stop one").action(lazy(load, "cancel"));
  clientCommand(group, `delete <${kind}-id>`, "delete one with all that it stores").action(
    lazy(load, "delete"),
  );
  return list;
}

function addBudgets(sweep: Command): void {
  const load = (): Promise<typeof import("./commands/budget.ts")> => import("./commands/budget.ts");
  documentCommand(sweep, "budget <sweep-id>", "print what a visit's limits are made of")
    .option("--detector <name>", "default: every fixed filter")
    .action(lazy(load, "budget"));
  documentCommand(sweep, "noise-floor <sweep-id>", "print a visit's noise floor for yield codes")
    .option("--detector <name>", "needed where the sweep has several fixed filters")
    .option("--out <file>", "also write it as .fits, for EXOSIMS, or as .csv")
    .action(lazy(load, "noiseFloor"));
}

function addSubmissions(program: Command): void {
  const list = addLife(program, ["sweep", "sweeps"], () => import("./commands/sweep.ts"));
  list.option("--study <study-id>", "those of a study, which are otherwise left out");
  addBudgets(list.parent as Command);
  addLife(program, ["study", "studies"], () => import("./commands/study.ts"));
  addLife(program, ["observation", "observations"], () => import("./commands/observation.ts"));
}

function addInstrument(program: Command): void {
  const load = (): Promise<typeof import("./commands/instrument.ts")> =>
    import("./commands/instrument.ts");
  const instrument = program
    .command("instrument")
    .description("add, build, list, show, export or delete instruments");
  withImportFlags(
    documentCommand(instrument, "add <file>", "upload NPZ, FITS, MAT or a folder of .npy files"),
  )
    .option("--name <name>", "default: the file's name")
    .action(lazy(load, "addInstrument"));
  documentCommand(instrument, "build <recipe>", "build a JSON or YAML recipe, and upload it")
    .option("--design <dir>", "the folder of the recipe's files; default: the recipe's own")
    .option("--name <name>", "default: the recipe's name")
    .option("--out <file>", "write it as .npz or .fits, and upload nothing")
    .option("--commands-out <dir>", "write the mirror commands there, as dm1.fits and dm2.fits")
    .action(lazy(() => import("./commands/build-instrument.ts"), "build"));
  documentCommand(instrument, "list", "list the instruments").action(lazy(load, "listInstruments"));
  documentCommand(instrument, "show <name>", "describe one, by name or name@digest").action(
    lazy(load, "showInstrument"),
  );
  clientCommand(instrument, "export <name> [file]", "write one as NPZ or FITS")
    .option("--out <file>", "the file to write, if not given as an argument")
    .addOption(new Option("--format <format>", "default: by its name").choices(["npz", "fits"]))
    .action(lazy(load, "exportInstrument"));
  clientCommand(instrument, "delete <name>", "delete every version, or name@digest").action(
    lazy(load, "deleteInstrument"),
  );
}

function addSeries(program: Command): void {
  const load = (): Promise<typeof import("./commands/series.ts")> => import("./commands/series.ts");
  const series = program.command("series").description("add, list or delete drift series");
  withSeriesFlags(documentCommand(series, "add <file>", "upload a table of Zernike coefficients"))
    .option("--name <name>", "default: the file's name")
    .action(lazy(load, "addSeries"));
  documentCommand(series, "list", "list the series").action(lazy(load, "listSeries"));
  clientCommand(series, "delete <name>", "delete every version, or name@digest").action(
    lazy(load, "deleteSeries"),
  );
}

function addSchedule(program: Command): void {
  const load = (): Promise<typeof import("./commands/schedule.ts")> =>
    import("./commands/schedule.ts");
  const schedule = program.command("schedule").description("manage regression schedules");
  documentCommand(schedule, "put <name> <file>", "store a JSON or YAML schedule").action(
    lazy(load, "putSchedule"),
  );
  documentCommand(schedule, "list", "list the schedules").action(lazy(load, "listSchedules"));
  clientCommand(schedule, "accept <name> <sweep-id>", "make a run's sweep the baseline").action(
    lazy(load, "acceptBaseline"),
  );
  clientCommand(schedule, "delete <name>", "delete a schedule").action(
    lazy(load, "deleteSchedule"),
  );
  documentCommand(program, "regress <name>", "run a schedule now; exit 1 on drift").action(
    lazy(() => import("./commands/regress.ts"), "regress"),
  );
}

function addServers(program: Command): void {
  program
    .command("serve")
    .description("run the whole stack on HOST and PORT, until a signal")
    .action(lazy(() => import("./commands/serve.ts"), "serve"));
  program
    .command("lend")
    .description("print the embedded stack's URL and token, and keep it until standard input ends")
    .action(lazy(() => import("./commands/lend.ts"), "lend"));
  const services = { api: "the REST API", worker: "a worker", results: "the results service" };
  for (const name of ["api", "worker", "results"] as const) {
    program
      .command(name)
      .description(`run ${services[name]} alone`)
      .action(lazy(() => import("./commands/service.ts"), name));
  }
}

function addUpkeep(program: Command): void {
  documentCommand(program, "doctor", "say what was found here, and what is wrong").action(
    lazy(() => import("./commands/doctor.ts"), "doctor"),
  );
  program
    .command("backup <file>")
    .description("write the store of DATABASE_URL, or of the data folder, to one file")
    .action(lazy(() => import("./commands/backup.ts"), "backup"));
  program
    .command("restore <file>")
    .description("read a backup into an empty store")
    .action(lazy(() => import("./commands/backup.ts"), "restore"));
}

export function createProgram(): Command {
  const program = new Command("fluxfloor")
    .description("Monte Carlo detection limits for coronagraphs")
    .version(version)
    .showHelpAfterError("Add --help to see how it is used.")
    .exitOverride();
  const groups = [
    addRun,
    addSubmissions,
    addInstrument,
    addSeries,
    addSchedule,
    addServers,
    addUpkeep,
  ];
  for (const add of groups) add(program);
  return program;
}
