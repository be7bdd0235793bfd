// The builds of the crate: its wasm files, and the command line.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { wrapGlue } from "./glue.ts";
import { fromRoot } from "./paths.ts";
import { attemptBeside, nodeTool, run, say, SetupError } from "./shell.ts";
import { hostCargo, WASM_TARGET, wasmToolchain, type WasmToolchain } from "./toolchain.ts";

const OUTPUT = fromRoot("www/engine/wasm");
export const WASM_FILE = join(OUTPUT, "saddleplan_bg.wasm");

/** Each wasm file is built with the feature `wasm-<part>`, into this folder of `www/engine`. */
export const WASM_FOLDERS = { planner: "wasm", minimizer: "wasm/minimizer", tutor: "wasm/tutor" };

/** The path of one of the files that were built for a part. */
export function builtFile(part: keyof typeof WASM_FOLDERS, name = "saddleplan_bg.wasm"): string {
  const path = fromRoot("www/engine", WASM_FOLDERS[part], name);
  if (existsSync(path)) return path;
  throw new Error(
    `The ${part}'s wasm is missing from www/engine/${WASM_FOLDERS[part]}: build the wasm first.`,
  );
}

const SOURCE_FOLDERS = ["crate/src", "crate/bindgen"];
const SOURCE_FILES = [
  "Cargo.toml",
  "Cargo.lock",
  "crate/Cargo.toml",
  "www/scripts/rust.ts",
  "www/scripts/glue.ts",
];

/** This keeps the download small. A panic names at most its file; the same seed, run natively, gives the line. */
const PANIC_FLAGS = ["-Zlocation-detail=file"];
/**
 * LLVM inlines nearly any function that has one caller, which turns nested `async fn`s into a few huge
 * ones that a browser is slow to optimise. That bonus has no flag, so all else is scaled up against it.
 */
const INLINING_SCALE = 25;
const INLINING_COSTS = {
  "inline-instr-cost": 5,
  "inline-call-penalty": 25,
  "inline-threshold": 50,
  "inlinehint-threshold": 150,
  "inlinecold-threshold": 45,
  "inline-cold-callsite-threshold": 45,
};
const RUSTC_FLAGS = [
  ...PANIC_FLAGS,
  ...Object.entries(INLINING_COSTS).map(([name, cost]) => `-Cllvm-args=-${name}=${cost * INLINING_SCALE}`),
];
/** Gzip dislikes more inlining. Ordered by name, like functions are near enough for it to match. */
const WASM_OPT_FLAGS = [
  "-O3",
  "--skip-pass=inlining-optimizing",
  "--reorder-functions-by-name",
  "--low-memory-unused",
  "--strip-producers",
];

/** By content, since a checkout or a copy changes the times of files. */
function hashSources(): string {
  const inFolder = (folder: string) =>
    readdirSync(fromRoot(folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  const hash = createHash("sha256");
  for (const path of [...SOURCE_FILES, ...SOURCE_FOLDERS.flatMap(inFolder).sort()]) {
    if (statSync(fromRoot(path)).isFile()) hash.update(path).update(readFileSync(fromRoot(path)));
  }
  return hash.digest("hex");
}

/** Builds the optimised wasm and its glue into `www/engine/wasm`, unless they are up to date. */
export async function buildWasm(): Promise<void> {
  const stamp = join(OUTPUT, "sources.sha256");
  const sources = hashSources();
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === sources) return say("The wasm is up to date");

  rmSync(OUTPUT, { recursive: true, force: true });
  // Each part is optimised while the next compiles, since either keeps to about one core. The smallest comes last.
  const parts = ["tutor", "planner", "minimizer"] as const;
  await Promise.all(parts.map((part) => buildPart(part, fromRoot("www/engine", WASM_FOLDERS[part]))));
  writeFileSync(stamp, sources);
}

/** Compiles the crate with the feature `wasm-<part>` at once, and resolves when that is optimised too. */
export function buildPart(part: string, folder: string): Promise<void> {
  compilePart(part, folder, wasmToolchain());
  const wasm = join(folder, "saddleplan_bg.wasm");
  return attemptBeside(...nodeTool("binaryen/bin/wasm-opt", ...WASM_OPT_FLAGS, wasm, "-o", wasm)).then(
    (isDone) => {
      if (!isDone) throw new SetupError(`wasm-opt failed on ${wasm}`);
      say(`The ${part}'s wasm is ${Math.ceil(gzipSync(readFileSync(wasm)).length / 1000)} kB gzipped`);
    },
  );
}

function compilePart(part: string, folder: string, { cargo, targetFolder, args, env }: WasmToolchain): void {
  say(`Compiling the ${part} to wasm (a few minutes the first time)`);
  const library = ["--lib", "--crate-type", "cdylib", "--no-default-features", "--features", `wasm-${part}`];
  const target = ["--profile", "wasm", "--target", WASM_TARGET, "--target-dir", targetFolder];
  run(cargo, ["rustc", "--package", "saddleplan", ...library, ...target, ...args, "--", ...RUSTC_FLAGS], {
    env: { RUSTC_BOOTSTRAP: "saddleplan", ...env },
  });

  say("Writing its bindings, and optimising it");
  const compiled = join(targetFolder, WASM_TARGET, "wasm/saddleplan.wasm");
  run(hostCargo(), ["run", "--package", "saddleplan-bindgen", "--", compiled, folder]);
  wrapGlue(folder);
}

/** Builds the command line, and gives its path. */
export function buildNative(profile: "release" | "dev" = "release"): string {
  say("Building the command line");
  run(hostCargo(), ["build", "--profile", profile, "--target-dir", fromRoot("target")]);
  return nativeProgram(profile);
}

export function nativeProgram(profile: "release" | "dev"): string {
  const name = process.platform === "win32" ? "saddleplan.exe" : "saddleplan";
  return fromRoot("target", profile === "dev" ? "debug" : profile, name);
}
