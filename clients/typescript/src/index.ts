export type { Answer, Context } from "./answers.js";
export { type Options, type Read, Sortition, type Tracked } from "./client.js";
export type { Dropped } from "./outbox.js";
export type { Gateway } from "./service.js";
export type { Storage } from "./storage.js";
export { VERSION } from "./version.js";
