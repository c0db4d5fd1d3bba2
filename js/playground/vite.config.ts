import { defineConfig } from "vite";

/** A browser without JSPI needs these, for a program to wait for what is typed. */
const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
const dist = `${import.meta.dirname}/../dist`;

export default defineConfig({
  base: "./",
  server: { host: "127.0.0.1", headers },
  preview: { host: "127.0.0.1", headers },
  resolve: { alias: { "sandtree/worker": `${dist}/worker.js`, sandtree: `${dist}/index.js` } },
});
