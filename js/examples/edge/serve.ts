// `npm run edge`: serves the example until it is interrupted.

import { startExample } from "./workerd.js";

const { url } = await startExample(`${import.meta.dirname}/.state`, Number(process.env.PORT ?? 8787));
console.log(`Serving the edge example. Try, and again after a restart:\n\n  curl -X POST ${url.origin}/demo/run\n`);
