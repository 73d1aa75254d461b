#!/usr/bin/env -S node --no-warnings --no-turbo-fast-api-calls
// Usage: wasi.mjs PROGRAM [ARGUMENT]...
//
// Runs a program that was built for wasm32-wasip1. Its working folder is `/`.
// Fast calls are off because some versions of Node crash in them when the program's memory grows.

import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";
import { Worker, isMainThread, workerData } from "node:worker_threads";

if (isMainThread) {
    // Only a worker can be given the stack that the examples need to print a deep tree.
    const resourceLimits = { stackSizeMb: 64 };
    // Passing on the worker's own output would make the pipes non-blocking, under the program's feet.
    const options = { workerData: process.argv.slice(2), resourceLimits, stdout: true, stderr: true };
    const worker = new Worker(new URL(import.meta.url), options);
    worker.on("exit", (status) => (process.exitCode = status));
    worker.on("error", (error) => {
        // The examples give a meaning to the statuses 1 and 2, so a trap must not look like one of those.
        console.error(error);
        process.exit(134);
    });
} else {
    const wasi = new WASI({ version: "preview1", args: workerData, env: process.env, preopens: { "/": "/" } });
    const program = new WebAssembly.Module(readFileSync(workerData[0]));
    process.exit(wasi.start(new WebAssembly.Instance(program, wasi.getImportObject())));
}
