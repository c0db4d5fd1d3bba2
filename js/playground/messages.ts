// What the page and its worker tell each other.

import type { Change, Profile } from "sandtree";

export interface Settings {
  profile: Profile;
  threads?: number;
}

export interface Order {
  settings: Settings;
  layers: Uint8Array[];
  program: Uint8Array;
  args: string[];
  stdin: string;
}

export interface Text {
  stream: "stdout" | "stderr" | "trace";
  text: string;
}

export interface Outcome {
  status: number;
  error: string | undefined;
  milliseconds: number;
  changes: Change[];
  /** The changes, to lay over the order's layers. */
  layer: Uint8Array<ArrayBuffer>;
}

export type Report = { texts: Text[] } | { outcome: Outcome } | { failure: string };
