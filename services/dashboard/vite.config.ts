import { defineConfig } from "vite";

export default defineConfig({
  // Relative URLs let a proxy serve the page under any path.
  base: "./",
  logLevel: "warn",
  build: {
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
    license: { fileName: "third-party-notices.txt" },
  },
  server: { proxy: { "/v1": `http://127.0.0.1:${process.env.PORT ?? 3000}` } },
});
