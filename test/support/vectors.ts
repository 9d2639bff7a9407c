import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const pathOf = (name) => join(process.env.TENDERLIGHT_VECTORS, name);

export const vectorNames = (folder) => readdirSync(pathOf(folder)).map((name) => `${folder}/${name}`);
export const vectorBytes = (name) => readFileSync(pathOf(name));
export const vector = (name) => JSON.parse(new TextDecoder().decode(vectorBytes(name)));
