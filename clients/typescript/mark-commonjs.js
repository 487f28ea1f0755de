// Without this file, Node would read dist/cjs as ES modules, as it does the rest of the package.
import { writeFileSync } from "node:fs";

writeFileSync("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
