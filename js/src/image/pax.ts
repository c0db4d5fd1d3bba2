// A tar archive's pax records.

import { toBinary } from "../bytes.js";
import type { AclEntry } from "../component/generated/sandtree-fs-types.js";
import { entryError, type Member } from "./member.js";

/** Values are binary strings. */
export type Records = Map<string, string>;

const OWN = "SCHILY.xattr.user.sandtree.";
const RECORDS_MAX = 16 << 20;
const KEYS_MAX = 1024;
const NANOSECONDS = 1_000_000_000n;
const FARTHEST_TIME = 2n ** 63n - 1n;

/** Each is `LENGTH KEY=VALUE\n`. */
export function readRecords(data: Uint8Array, records: Records, name: string): void {
  if (data.length > RECORDS_MAX) throw entryError(name, "has more than 16 MiB of pax records");
  const [text, start] = [toBinary(data), /(\d{1,9}) ([^=\n]*)=/y];
  for (let at = 0, end; at < text.length && text[at] !== "\0"; at = end) {
    start.lastIndex = at;
    const [head, length, key = ""] = start.exec(text) ?? [];
    end = at + Number(length);
    if (!head || end <= at + head.length || text[end - 1] !== "\n") throw entryError(name, "has a corrupt pax record");
    const value = text.slice(at + head.length, end - 1);
    // Sparse format 0.0 repeats two keys where 0.1 has one list.
    const listed = records.get("GNU.sparse.map");
    if (/^GNU\.sparse\.(offset|numbytes)$/.test(key))
      records.set("GNU.sparse.map", listed ? `${listed},${value}` : value);
    else if (records.size < KEYS_MAX || !key.includes(".xattr.")) records.set(key, value);
  }
}

export function paxNumber(text: string, name: string, what: string): bigint {
  if (/^\d{1,20}$/.test(text)) return BigInt(text);
  throw entryError(name, `has a corrupt ${what}`);
}

const clampTime = (time: bigint) =>
  time > FARTHEST_TIME ? FARTHEST_TIME : time < ~FARTHEST_TIME ? ~FARTHEST_TIME : time;

function paxTime(text: string, name: string): bigint {
  const [, sign, seconds, fraction = ""] = /^(-?)(\d{1,20})(?:\.(\d*))?$/.exec(text) ?? [];
  if (seconds === undefined) throw entryError(name, "has a corrupt time");
  const time = BigInt(seconds) * NANOSECONDS + BigInt(fraction.padEnd(9, "0").slice(0, 9));
  return clampTime(sign ? -time : time);
}

/** The entries of POSIX's text form that name a user or a group by number. */
function readAcl(text: string): AclEntry[] {
  return text.split(/[\n,]/).flatMap((line) => {
    const [tag, qualifier = "", letters = "", id = qualifier] = line.replace(/#.*/, "").trim().split(":");
    if ((tag !== "user" && tag !== "group") || !/^\d+$/.test(id) || Number(id) >= 2 ** 32) return [];
    const permissions =
      (letters.includes("r") ? 4 : 0) | (letters.includes("w") ? 2 : 0) | (letters.includes("x") ? 1 : 0);
    return [{ who: { tag, val: Number(id) }, permissions }];
  });
}

/** Lays the records over what the header says. */
export function paxAttributes(
  records: Records,
  header: Record<"mode" | "uid" | "gid" | "mtime", bigint>,
  name: string,
): Omit<Member, "name" | "body"> {
  const owner = (key: "uid" | "gid") => {
    const id = paxNumber(records.get(key) ?? String(header[key]), name, key);
    if (id >= 2n ** 32n) throw entryError(name, `has a ${key} that is too large`);
    return Number(id);
  };
  const time = (key: string, otherwise: bigint) => {
    const text = records.get(key);
    return text === undefined ? otherwise : paxTime(text, name);
  };
  const matching = (key: string, form: RegExp) => form.exec(records.get(OWN + key) ?? "")?.[0];
  const mtime = time("mtime", clampTime(header.mtime * NANOSECONDS));
  return {
    attributes: {
      mode: Number(header.mode & 0o7777n),
      uid: owner("uid"),
      gid: owner("gid"),
      atime: time("atime", mtime),
      mtime,
      ctime: time("ctime", mtime),
      acl: readAcl(records.get("SCHILY.acl.access") ?? ""),
      label: matching("label", /^[ -~]{1,8}$/) ?? "",
    },
    locale: matching("locale", /^[a-z]{5}$/i),
    literal: records.has(`${OWN}literal`),
  };
}
