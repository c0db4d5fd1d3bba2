// Libraries ask for node:fs's own types, so the functions that are there for libraries have those.

// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- A project may lack Node's types; then this is `any`.
/** @ts-ignore */
export type NodeFs = typeof import("node:fs");

/** `Otherwise`, in a project without Node's types. */
export type WithNode<Type, Otherwise> = unknown extends NodeFs ? Otherwise : Type;
