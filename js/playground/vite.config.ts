import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  server: { host: "127.0.0.1" },
  preview: { host: "127.0.0.1" },
  worker: { format: "es" },
  resolve: { alias: { sandtree: `${import.meta.dirname}/../dist/index.js` } },
});
